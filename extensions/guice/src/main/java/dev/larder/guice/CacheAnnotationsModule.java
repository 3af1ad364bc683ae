package dev.larder.guice;

import static java.util.Objects.requireNonNull;

import com.google.inject.Binder;
import com.google.inject.Injector;
import com.google.inject.Module;
import com.google.inject.Provider;
import com.google.inject.matcher.Matchers;
import javax.cache.CacheManager;
import org.jspecify.annotations.Nullable;

/**
 * Makes the annotations of {@code javax.cache.annotation} work on the objects that an injector
 * constructs, and binds {@link CacheManager}.
 *
 * <p>A cache that the manager does not have is created on first use, with the JSR-107 defaults. Key
 * generators and resolver factories come from the injector. A misused annotation is a configuration
 * error, which Guice reports when it first meets the class.
 */
public final class CacheAnnotationsModule implements Module {
  private final @Nullable CacheManager manager;

  /** Binds the default provider's default manager, and looks it up again if it has been closed. */
  public CacheAnnotationsModule() {
    manager = null;
  }

  /**
   * Binds the given manager.
   *
   * @param manager holds the caches; closing it is left to the caller
   */
  public CacheAnnotationsModule(CacheManager manager) {
    this.manager = requireNonNull(manager, "manager");
  }

  @Override
  public void configure(Binder binder) {
    if (manager == null) {
      Provider<CacheManager> defaultManager = new DefaultManager()::get;
      binder.bind(CacheManager.class).toProvider(defaultManager);
    } else {
      binder.bind(CacheManager.class).toInstance(manager);
    }

    // The manager is reached through its binding, so that an override of the binding counts.
    Provider<CacheManager> managers = binder.getProvider(CacheManager.class);
    Provider<Injector> injector = binder.getProvider(Injector.class);
    var collaborators = new Collaborators(managers::get, type -> injector.get().getInstance(type));

    binder.bindListener(Matchers.any(), new GuiceMisuseReporter(collaborators));
    binder.bindInterceptor(
        Matchers.any(), Annotations::anyApplyTo, new GuiceInterceptor(collaborators));
  }

  /** Modules for the same manager are equal, so installing two of them intercepts a call once. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CacheAnnotationsModule module && manager == module.manager;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(manager);
  }
}
