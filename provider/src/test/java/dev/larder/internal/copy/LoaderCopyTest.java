package dev.larder.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Task;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoaderCopyTest {
  private static final URL TESTS = locationOf(LoaderCopyTest.class);

  /** A plug-in's value, which needs each kind of plan. It uses nothing but the JDK. */
  public static final class Quote implements Serializable {
    enum Side {
      BUY
    }

    static final class Fault extends Exception {}

    static final class Hooked implements Serializable {
      private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
      }

      private Object writeReplace() {
        return this;
      }
    }

    public final List<Object> parts = new ArrayList<>();

    public Quote() {
      Collections.addAll(
          parts,
          this,
          Side.BUY,
          new Fault(),
          new Hooked(),
          new Quote[] {this},
          Quote.class,
          Collections.unmodifiableSet(EnumSet.of(Side.BUY)),
          new EnumMap<>(Map.of(Side.BUY, 1)),
          Collections.checkedList(new ArrayList<>(), Quote.class));
    }
  }

  private static URL locationOf(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation();
  }

  /** Defines {@link Quote} itself, whatever its parent has. */
  private static URLClassLoader plugIn(ClassLoader parent) {
    return new URLClassLoader(new URL[] {TESTS}, parent) {
      @Override
      protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.startsWith(LoaderCopyTest.class.getName())) {
          return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : findClass(name);
      }
    };
  }

  private static Object quoteOf(ClassLoader loader) throws Exception {
    return loader.loadClass(Quote.class.getName()).getConstructor().newInstance();
  }

  private static void assertCollected(Reference<?> loader, Object survivor) {
    try {
      Task.eventually(
          "the loader's collection",
          () -> {
            System.gc();
            return loader.refersTo(null);
          });
    } finally {
      Reference.reachabilityFence(survivor);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCopierKeepsNoPlugInAlive(boolean belowLarder) throws Exception {
    GraphCopier copier = new GraphCopier(ClassLoader.getPlatformClassLoader());

    assertCollected(copyInPlugIn(copier, belowLarder ? getClass().getClassLoader() : null), copier);
  }

  private static Reference<?> copyInPlugIn(GraphCopier copier, ClassLoader parent)
      throws Exception {
    try (URLClassLoader plugIn = plugIn(parent)) {
      assertThat(copier.copyByParts(quoteOf(plugIn), Hints.TO_KEEP).getClass().getClassLoader())
          .isSameAs(plugIn);
      return new WeakReference<>(plugIn);
    }
  }

  @Test
  void noCopiedClassKeepsLarderAlive() throws Exception {
    Quote quote = new Quote();

    assertCollected(copyInOwnLarder(quote), quote);
  }

  private static Reference<?> copyInOwnLarder(Quote quote) throws Exception {
    URL[] larder = {locationOf(Copying.class), locationOf(Cache.class)};
    try (var loader = new URLClassLoader(larder, ClassLoader.getPlatformClassLoader())) {
      Class<?> type = loader.loadClass(Copying.class.getName());
      Object copying =
          type.getMethod("byValue", ClassLoader.class).invoke(null, Quote.class.getClassLoader());
      Quote copy = (Quote) type.getMethod("copy", Object.class).invoke(copying, quote);
      assertThat(copy.parts.get(0)).isSameAs(copy).isNotSameAs(quote);
      return new WeakReference<>(loader);
    }
  }

  @Test
  void everyPartGetsTheClassOfTheManagersLoader() throws Exception {
    try (URLClassLoader plugIn = plugIn(null)) {
      Quote copy = (Quote) Copies.of(quoteOf(plugIn));

      assertThat(copy.parts.get(0)).isSameAs(copy).isSameAs(((Quote[]) copy.parts.get(4))[0]);
      assertThat(copy.parts)
          .contains(Quote.Side.BUY, Quote.class, Set.of(Quote.Side.BUY), Map.of(Quote.Side.BUY, 1))
          .hasAtLeastOneElementOfType(Quote.Fault.class)
          .hasAtLeastOneElementOfType(Quote.Hooked.class);
    }
  }
}
