/** Guava's cache interfaces on Larder's engine. */
module dev.larder.guava {
  requires transitive com.google.common;
  requires dev.larder;
  requires static org.jspecify;

  exports dev.larder.guava;
}
