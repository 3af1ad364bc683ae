package dev.larder.guice;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Set;
import javax.cache.annotation.CacheMethodDetails;

/** One cache annotation on one method, with the defaults filled in. */
final class Declaration<A extends Annotation> implements CacheMethodDetails<A> {
  private final Method method;
  private final A annotation;
  private final Attributes attributes;
  private final Parameters parameters;
  private final Set<Annotation> annotations;
  private final String cacheName;

  Declaration(Class<?> type, Method method, A annotation, Attributes given) {
    this.method = method;
    this.annotation = annotation;
    attributes = given.or(Annotations.defaultsFor(type, method));
    parameters = new Parameters(method);
    annotations = Set.of(method.getAnnotations());
    cacheName =
        attributes.cacheName().isEmpty() ? Annotations.nameOf(method) : attributes.cacheName();
  }

  Attributes attributes() {
    return attributes;
  }

  Parameters parameters() {
    return parameters;
  }

  @Override
  public Method getMethod() {
    return method;
  }

  @Override
  public Set<Annotation> getAnnotations() {
    return annotations;
  }

  @Override
  public A getCacheAnnotation() {
    return annotation;
  }

  @Override
  public String getCacheName() {
    return cacheName;
  }
}
