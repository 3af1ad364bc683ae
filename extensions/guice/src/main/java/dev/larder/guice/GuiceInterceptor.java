package dev.larder.guice;

import java.lang.reflect.Method;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** Hands each intercepted call to its {@link CachedMethod}. */
final class GuiceInterceptor implements MethodInterceptor {
  private final Collaborators collaborators;
  private final ConcurrentMap<Site, CachedMethod> methods = new ConcurrentHashMap<>();

  /** Subclasses that share a method may give it different defaults. */
  private record Site(Class<?> type, Method method) {}

  GuiceInterceptor(Collaborators collaborators) {
    this.collaborators = collaborators;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
    Object target = invocation.getThis();
    Site site = new Site(target.getClass(), invocation.getMethod());
    CachedMethod method = methods.get(site);
    if (method == null) {
      method =
          methods.computeIfAbsent(site, s -> new CachedMethod(s.type(), s.method(), collaborators));
    }
    return method.invoke(target, invocation.getArguments(), invocation::proceed);
  }
}
