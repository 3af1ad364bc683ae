package dev.larder.guava;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.cache.CacheLoader;
import com.google.common.testing.NullPointerTester;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.TypeVariable;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class SignaturesTest {
  private static final Class<?> GUAVAS = com.google.common.cache.CacheBuilder.class;

  @Test
  void theBuilderHasGuavasPublicMethodsAndNoOthers() {
    assertThat(signatures(CacheBuilder.class))
        .hasSizeGreaterThan(20)
        .containsExactlyInAnyOrderElementsOf(signatures(GUAVAS));
  }

  @Test
  void theClassIsDeclaredAsGuavasIs() {
    assertThat(CacheBuilder.class.getModifiers()).isEqualTo(GUAVAS.getModifiers());
    assertThat(bounds(CacheBuilder.class.getTypeParameters()))
        .isEqualTo(bounds(GUAVAS.getTypeParameters()));
    assertThat(CacheBuilder.class.getConstructors()).isEmpty();
  }

  @Test
  void theBuilderRefusesNulls() {
    NullPointerTester tester =
        new NullPointerTester().setDefault(Duration.class, Duration.ofDays(1));
    tester.testAllPublicStaticMethods(CacheBuilder.class);
    for (Method method : CacheBuilder.class.getDeclaredMethods()) {
      if (method.getModifiers() == Modifier.PUBLIC) {
        tester.setDefault(CacheLoader.class, CacheLoader.from(() -> 1));
        tester.testMethod(CacheBuilder.newBuilder(), method);
      }
    }
  }

  private static List<String> signatures(Class<?> builder) {
    return Arrays.stream(builder.getDeclaredMethods())
        .filter(method -> Modifier.isPublic(method.getModifiers()))
        .map(
            method ->
                method.toGenericString().replaceAll(builder.getName() + "\\b", "Builder")
                    + bounds(method.getTypeParameters()))
        .toList();
  }

  private static List<String> bounds(TypeVariable<?>[] variables) {
    return Arrays.stream(variables).map(each -> each + Arrays.toString(each.getBounds())).toList();
  }
}
