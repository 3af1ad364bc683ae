package dev.larder.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.OptionalDataException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;

@SuppressWarnings({"unchecked", "unused", "JdkObsolete"})
class HookCopyTest {
  /** Calls back as it is written. */
  static final class Spy implements Serializable {
    private final transient Runnable onWrite;

    Spy(Runnable onWrite) {
      this.onWrite = onWrite;
    }

    private void writeObject(ObjectOutputStream out) {
      onWrite.run();
    }
  }

  /** Reads in other pieces than it wrote, and past the end. */
  private static final class Chatty implements Serializable {
    String field = "field";
    transient List<Object> heard = new ArrayList<>();

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
      out.writeInt(0x01020304);
      out.writeUTF("text");
      int[] buffer = {1};
      out.writeUnshared(buffer);
      buffer[0] = 2;
      out.writeUnshared(buffer);
      out.writeDouble(0.5);
      try {
        out.writeObject(Optional.empty());
      } catch (NotSerializableException e) {
        out.writeObject("instead");
      }
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      heard = new ArrayList<>();
      in.registerValidation(() -> heard.add("low"), 0);
      in.registerValidation(() -> heard.add("high"), 1);
      in.defaultReadObject();
      Collections.addAll(heard, field, in.readShort(), in.read(), in.readByte());
      heard.add(((OptionalDataException) catchThrowable(in::readObject)).length);
      Collections.addAll(heard, in.readUTF(), in.read(), in.available());
      heard.add(catchThrowable(in::readInt).getClass());
      heard.add(((int[]) in.readUnshared())[0] + " " + ((int[]) in.readUnshared())[0]);
      Collections.addAll(heard, in.readDouble(), in.readObject());
      heard.add(((OptionalDataException) catchThrowable(in::readObject)).eof);
    }
  }

  @Test
  void hooksSeeWhatARealStreamWouldShowThem() {
    Chatty serialized = (Chatty) new SerialCopier(null).apply(new Chatty());

    assertThat(Copies.of(new Chatty()).heard).hasSize(15).isEqualTo(serialized.heard);
  }

  private static final class Renamed implements Serializable {
    private static final ObjectStreamField[] serialPersistentFields = {
      new ObjectStreamField("cents", long.class),
      new ObjectStreamField("notes", List.class),
      new ObjectStreamField("unset", int.class)
    };

    BigDecimal amount;
    List<String> remarks;
    int unset = 1;

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.putFields().put("cents", amount.unscaledValue().longValue());
      out.putFields().put("notes", remarks);
      out.writeFields();
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      var fields = in.readFields();
      amount = BigDecimal.valueOf(fields.get("cents", 0L), 2);
      remarks = (List<String>) fields.get("notes", null);
      unset = fields.defaulted("unset") ? -1 : fields.get("unset", 9);
    }
  }

  @Test
  void fieldsCanBeWrittenAndReadByName() {
    Renamed original = new Renamed();
    original.amount = new BigDecimal("1.25");
    original.remarks = new ArrayList<>(List.of("paid"));

    Object[] copy = Copies.together(original, original.remarks);

    Renamed renamed = (Renamed) copy[0];
    assertThat(renamed.amount).isEqualTo("1.25");
    assertThat(renamed.remarks).containsExactly("paid").isSameAs(copy[1]);
    assertThat(renamed.unset).isZero();
  }

  private static final class Lopsided implements Serializable {
    int number = 7;

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
    }

    private void readObject(ObjectInputStream in) {
      number = catchThrowable(in::readObject) == null ? 1 : 2;
    }
  }

  @Test
  void hooksThatDisagreeAreLeftToARealStream() {
    assertThatThrownBy(() -> Copies.COPIER.copyByParts(new Lopsided(), Hints.TO_KEEP))
        .hasMessageContaining("does not read what was written");
  }

  private static final class Guarded implements Serializable {
    Spy spy;

    private synchronized void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
    }
  }

  @Test
  void partsAreCopiedWhileTheHookHoldsItsLock() {
    Guarded guarded = new Guarded();
    AtomicBoolean held = new AtomicBoolean();
    guarded.spy = new Spy(() -> held.set(Thread.holdsLock(guarded)));

    assertThat(Copies.COPIER.apply(guarded)).isNotSameAs(guarded);
    assertThat(held).isTrue();
  }

  private static final class Parent implements Serializable {
    transient String name = "parent";
    transient Child child = new Child(this);

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.writeUTF(name);
      out.writeObject(child);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      name = in.readUTF();
      child = (Child) in.readObject();
    }
  }

  private static final class Child implements Serializable {
    final Parent parent;
    transient String path;

    Child(Parent parent) {
      this.parent = parent;
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      path = parent.name + "/child";
    }
  }

  @Test
  void inACycleAHookSeesWhatAnOuterOneHasReadSoFar() {
    Parent copy = Copies.of(new Parent());

    assertThat(copy.child.parent).isSameAs(copy);
    assertThat(copy.child.path).isEqualTo("parent/child");
  }

  /** Mutable, and serialized through a proxy. */
  private static final class Counter implements Serializable {
    final Optional<Integer> count;

    Counter(int count) {
      this.count = Optional.of(count);
    }

    private Object writeReplace() {
      return new Form(count.orElseThrow());
    }

    private record Form(int count) implements Serializable {
      private Object readResolve() {
        return count < 0 ? null : new Counter(count);
      }
    }
  }

  @Test
  void anObjectWithAProxyIsCopiedOnceWhereverItIsMet() {
    Counter counter = new Counter(3);

    Object[] copy =
        Copies.together(
            new Copies.Opaque(counter),
            counter,
            new Copies.Hooked(counter),
            new Copies.External(counter));

    assertThat(((Counter) copy[1]).count).contains(3);
    assertThat(copy[1])
        .isNotSameAs(counter)
        .isSameAs(((Copies.Opaque) copy[0]).part)
        .isSameAs(((Copies.Hooked) copy[2]).part)
        .isSameAs(((Copies.External) copy[3]).part);
  }

  @Test
  void aProxyThatOnlyOpaqueObjectsShareIsStillShared() {
    Counter counter = new Counter(3);

    Object[] copy = Copies.together(new Copies.Opaque(counter), new Copies.Opaque(counter));

    assertThat(((Copies.Opaque) copy[0]).part).isSameAs(((Copies.Opaque) copy[1]).part);
  }

  @Test
  void onlyAPartMayResolveToNull() {
    Counter gone = new Counter(-1);

    assertThat(Copies.together(gone, gone)).containsExactly(null, null);
    assertThatThrownBy(() -> Copies.COPIER.apply(gone)).hasMessageContaining("read back as null");
  }

  @Test
  void whatIsNotSerializableIsRefusedInsideAnyHolder() {
    Object part = new ArrayList<>(List.of(new Thread()));
    for (Object holder :
        List.of(
            new Copies.Hooked(part),
            new Copies.External(part),
            new Copies.Opaque(part),
            ImmutableList.of(part),
            new AtomicReference<>(part),
            Collections.unmodifiableList(new LinkedList<>(List.of(part))))) {
      assertThatThrownBy(() -> Copies.COPIER.apply(holder))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("java.lang.Thread is not Serializable");
    }
  }
}
