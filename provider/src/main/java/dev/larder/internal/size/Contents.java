package dev.larder.internal.size;

/** Tells a walk what an object holds in fields that cannot be read. */
@FunctionalInterface
interface Contents<T> {
  Contents<Object> NONE = (object, walk) -> {};

  void show(T object, Walk walk);
}
