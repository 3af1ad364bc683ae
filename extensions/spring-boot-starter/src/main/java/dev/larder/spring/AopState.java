package dev.larder.spring;

import java.lang.reflect.Field;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopContext;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;

/**
 * What Spring AOP keeps in thread-locals during a call through a proxy. The advice between the
 * cache and the method fails without it, so it goes with a method that is called on another thread.
 *
 * <p>Spring's accessors throw when there is nothing to get, which is too dear for a hit, and it has
 * no setters. So this uses the thread-locals themselves.
 */
final class AopState {
  static final AopState NONE = new AopState(null, null);

  private static final Scope NOTHING_TO_UNDO = () -> {};
  private static final ThreadLocal<@Nullable Object> INVOCATION =
      threadLocal(ExposeInvocationInterceptor.class, "invocation");
  private static final ThreadLocal<@Nullable Object> PROXY =
      threadLocal(AopContext.class, "currentProxy");

  private final @Nullable Object invocation;
  private final @Nullable Object proxy;

  /** Gives the thread its own state back. */
  interface Scope extends AutoCloseable {
    @Override
    void close();
  }

  private AopState(@Nullable Object invocation, @Nullable Object proxy) {
    this.invocation = invocation;
    this.proxy = proxy;
  }

  /** Should a later Spring keep it elsewhere, nothing is carried. */
  @SuppressWarnings("unchecked") // only what came from it is put back
  private static ThreadLocal<@Nullable Object> threadLocal(Class<?> owner, String name) {
    try {
      Field field = owner.getDeclaredField(name);
      field.setAccessible(true);
      return (ThreadLocal<@Nullable Object>) field.get(null);
    } catch (ReflectiveOperationException | RuntimeException moved) {
      return new ThreadLocal<>();
    }
  }

  static AopState capture() {
    Object invocation = INVOCATION.get();
    Object proxy = PROXY.get();
    return invocation == null && proxy == null ? NONE : new AopState(invocation, proxy);
  }

  Scope enter() {
    if (this == NONE) {
      return NOTHING_TO_UNDO;
    }
    AopState before = capture();
    install();
    return before::install;
  }

  private void install() {
    INVOCATION.set(invocation);
    PROXY.set(proxy);
  }

  /**
   * Returns a future of another's mapped outcome, whose callbacks have this state: Spring calls the
   * method from one of them when it hears of a miss late.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // the outcome goes to another future
  CompletableFuture<@Nullable Object> follow(
      CompletableFuture<@Nullable Object> source,
      Function<@Nullable Object, @Nullable Object> mapping) {
    Outcome outcome = new Outcome();
    source.whenComplete(
        (value, failure) -> {
          try (Scope scope = enter()) {
            if (failure == null) {
              outcome.complete(mapping.apply(value));
            } else {
              outcome.completeExceptionally(MethodFailure.original(failure));
            }
          }
        });
    return outcome;
  }

  /**
   * Reactor adds its callback on subscription, by when the call may be over and the future done.
   */
  private final class Outcome extends CompletableFuture<@Nullable Object> {
    @Override
    @SuppressWarnings("NullAway") // the JDK's signature has no annotations
    public <U> CompletableFuture<U> handle(
        BiFunction<? super Object, Throwable, ? extends U> callback) {
      try (Scope scope = enter()) {
        return super.handle(callback);
      }
    }
  }
}
