package dev.larder.spring;

import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.util.ClassUtils;
import reactor.core.scheduler.Schedulers;

/**
 * Tells whether the caller of a change may be kept waiting. Spring makes the same calls for a
 * method that blocks and for one that must not, so only the thread and its stack can say.
 */
final class Callers {
  private static final boolean HAS_REACTOR =
      ClassUtils.isPresent("reactor.core.scheduler.Schedulers", Callers.class.getClassLoader());

  private static final Set<String> OWN_FRAMES =
      Set.of(Callers.class.getName(), Changes.class.getName(), LarderSpringCache.class.getName());

  /** By the simple name, since many clients bring a shaded Netty. */
  private static final ClassValue<Boolean> IS_NETTYS =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          Class<?> parent = type.getSuperclass();
          return type.getName().endsWith(".FastThreadLocalThread")
              || (parent != null && get(parent));
        }
      };

  private Callers() {}

  static boolean mustNotBlock() {
    return (HAS_REACTOR && Schedulers.isInNonBlockingThread())
        || IS_NETTYS.get(Thread.currentThread().getClass())
        || StackWalker.getInstance().walk(Callers::isCompletion);
  }

  /**
   * Whether Spring's cache aspect was called by a method's future or publisher, on whichever thread
   * completes that. It reads a dozen frames, which costs little beside a tier's write.
   */
  private static boolean isCompletion(Stream<StackWalker.StackFrame> frames) {
    boolean inAspect = false;
    for (Iterator<StackWalker.StackFrame> each = frames.iterator(); each.hasNext(); ) {
      String type = each.next().getClassName();
      if (type.startsWith("org.springframework.cache.")) {
        inAspect |= type.startsWith(CacheAspectSupport.class.getName());
      } else if (!OWN_FRAMES.contains(type)) {
        return inAspect
            && (type.startsWith(CompletableFuture.class.getName()) || type.startsWith("reactor."));
      }
    }
    return false;
  }
}
