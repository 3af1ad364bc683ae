package dev.larder.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compiles two versions of a type, to show which changes the guard of the API refuses. */
class ApiTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          class A { public void m() {} }       | class A { void m() {} }                        | m()
          class A { public void m() {} }       | class A { protected void m() {} }              | m()
          class A { public void m() {} }       | class A { public static void m() {} }          | m()
          class A { public void m() {} }       | class A { public final void m() {} }           | m()
          class A { protected void m() {} }    | class A {}                                     | m()
          class A {}                           | class A { public A(int i) {} }                 | new()
          class A {}                           | final class A {}                               | extended
          class A {}                           | abstract class A {}                            | class
          class A { public int f; }            | class A {}                                     | f -> int
          class A { public int f; }            | class A { public final int f = 0; }            | f -> int
          class A implements Cloneable {}      | class A {}                                     | Cloneable
          enum A { X, Y }                      | enum A { X }                                   | Y
          interface A {}                       | interface A { void m(); }                      | needs a default
          interface A {}                       | interface A extends Runnable {}                | needs a default
          interface A { default void m() {} }  | interface A { void m(); }                      | needs a default
          interface A {}                       | sealed interface A { record B() implements A {} } | extended
          interface A<K> {}                    | interface A<K extends Number> {}               | <T1>
          interface A<K, V> { K m(); }         | interface A<V, K> { K m(); }                   | m()
          interface A { Class<?> m(); }        | interface A { Class<Long> m(); }               | m()
          interface A { void m(int... i); }    | interface A { void m(int[] i); }               | int...
          interface A { void m(); }            | interface A { void m() throws Exception; }     | m()
          interface A { void m() throws Exception; } | interface A { void m(); }                | throws
          interface A { Long m(); }            | interface A extends B<Long> {} interface B<X> { X m(); } | m()
          """)
  void anIncompatibleChangeIsNamed(String before, String after, String named) throws Exception {
    assertThat(api(after).breaks(api(before).facts())).anyMatch(line -> line.contains(named));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          interface A {}                    | interface A { default void m() {} static void s() {} }
          interface A { void m(); }         | interface A { default void m() {} }
          interface A { void m(); }         | interface A { void m() throws IllegalStateException; }
          interface A<K> { K m(); }         | interface A<E> extends B<E> {} interface B<X> { X m(); }
          enum A { X }                      | enum A { X, Y }
          final class A {}                  | class A implements Cloneable { public int f; }
          class A { void m() {} }           | class A {}
          class A { protected void m() {} } | class A { public void m() {} }
          class A { public void m() {} }    | class A extends B {} class B { public void m() {} }
          class A { public String toString() { return null; } } | class A {}
          """)
  void aCompatibleChangePasses(String before, String after) throws Exception {
    assertThat(api(after).breaks(api(before).facts())).isEmpty();
  }

  private Api api(String source) throws Exception {
    Path classes = Files.createTempDirectory(folder, "version");
    Path file =
        Files.writeString(classes.resolve("A.java"), "package dev.larder; public " + source);
    String[] arguments = {"-proc:none", "-cp", "" + classes, "-d", "" + classes, "" + file};
    assertThat(ToolProvider.findFirst("javac").orElseThrow().run(System.out, System.err, arguments))
        .isZero();
    try (var loader = new URLClassLoader(new URL[] {classes.toUri().toURL()}, null)) {
      return new Api(List.of(loader.loadClass("dev.larder.A")));
    }
  }
}
