package dev.larder.internal.tier;

import dev.larder.jcache.Codec;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Finds classes for one cache's codec. Like the serializer, it keeps no class loader alive. */
final class CodecContext implements Codec.Context {
  private final Class<?> valueType;
  private final AllowedClasses allowed;
  private final WeakReference<ClassLoader> loader;

  /** A codec may ask once for each object in a value. */
  private final Map<String, WeakReference<Class<?>>> admitted = new ConcurrentHashMap<>();

  CodecContext(Class<?> valueType, AllowedClasses allowed, ClassLoader loader) {
    this.valueType = valueType;
    this.allowed = allowed;
    this.loader = new WeakReference<>(loader);
  }

  @Override
  public Class<?> valueType() {
    return valueType;
  }

  @Override
  public Class<?> resolve(String className) throws IOException {
    WeakReference<Class<?>> known = admitted.get(className);
    Class<?> type = known == null ? null : known.get();
    if (type != null) {
      return type;
    }
    try {
      type = Class.forName(className, false, loader.get());
    } catch (ClassNotFoundException unknownToTheManager) {
      return resolveForThisThread(className);
    }
    allowed.check(type);
    admitted.put(className, new WeakReference<>(type));
    return type;
  }

  private Class<?> resolveForThisThread(String className) throws IOException {
    try {
      Class<?> type =
          Class.forName(className, false, Thread.currentThread().getContextClassLoader());
      allowed.check(type);
      return type;
    } catch (ClassNotFoundException e) {
      throw new IOException("the manager's class loader has no class " + className, e);
    }
  }
}
