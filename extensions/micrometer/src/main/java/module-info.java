/** Micrometer's meters for Larder's caches. */
module dev.larder.micrometer {
  requires transitive dev.larder;
  requires transitive micrometer.core;
  requires static org.jspecify;

  exports dev.larder.micrometer;
}
