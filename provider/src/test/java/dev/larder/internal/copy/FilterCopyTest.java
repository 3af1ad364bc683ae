package dev.larder.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.testing.Jvm;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InvalidClassException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A filter is set once for a process, so each test has a JVM of its own. */
class FilterCopyTest {
  /** Gives every stream a filter that refuses everything, whatever the stream asks for. */
  public static final class Insisting implements BinaryOperator<ObjectInputFilter> {
    @Override
    public ObjectInputFilter apply(ObjectInputFilter current, ObjectInputFilter asked) {
      return info -> ObjectInputFilter.Status.REJECTED;
    }
  }

  static final class Program {
    private static final class Group extends HashSet<String> {}

    private Program() {}

    public static void main(String[] args) throws Exception {
      List<Object> list = new ArrayList<>(List.of(1, 2, LocalDate.EPOCH));
      List<Object> parts = new ArrayList<>();
      Collections.addAll(
          parts,
          new Copies.Hooked(list),
          new Copies.External(list),
          Collections.unmodifiableSet(EnumSet.of(TimeUnit.DAYS)),
          Collections.synchronizedList(List.of(list)),
          Collections.checkedList(list, Object.class),
          new AtomicReference<>(list),
          Calendar.getInstance());
      if (System.getProperty("jdk.serialFilterFactory") == null) {
        Group group = new Group();
        group.add("a");
        Collections.addAll(parts, group, new Copies.Opaque(list), new LinkedBlockingQueue<>(list));
        new SerialCopier(null).apply(parts);
      }
      System.out.print(Copies.of(parts).size() + " copied");

      var bytes = new ByteArrayOutputStream();
      new ObjectOutputStream(bytes).writeObject(parts);
      try {
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
      } catch (InvalidClassException refused) {
        System.out.print(", other streams filtered");
      }
    }
  }

  private static String run(String option) throws Exception {
    Path api = Path.of(Cache.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    return Jvm.run(Program.class, option, "-Xbootclasspath/a:" + api);
  }

  @ParameterizedTest
  @ValueSource(strings = {"!*", "maxdepth=1;maxarray=1;maxrefs=1;maxbytes=1"})
  void theFilterOfTheProcessRefusesNoCopy(String filter) throws Exception {
    assertThat(run("-Djdk.serialFilter=" + filter)).isEqualTo("10 copied, other streams filtered");
  }

  @Test
  void aFactoryHasNoSayInWhatNeedsNoRealStream() throws Exception {
    assertThat(run("-Djdk.serialFilterFactory=" + Insisting.class.getName()))
        .isEqualTo("7 copied, other streams filtered");
  }
}
