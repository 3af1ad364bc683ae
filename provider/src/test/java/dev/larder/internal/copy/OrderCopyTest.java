package dev.larder.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ForwardingMap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** What hooks see, and what is copied of what they write, at any depth and in cycles. */
class OrderCopyTest {
  private static final class Tag implements Serializable {
    List<String> path = new ArrayList<>();
    transient int hash;

    Tag(String name) {
      path.add(name);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Tag tag && Objects.equals(path, tag.path);
    }

    @Override
    public int hashCode() {
      if (hash == 0) {
        hash = 1 + Objects.hashCode(path);
      }
      return hash;
    }

    @Override
    public String toString() {
      return String.valueOf(path);
    }
  }

  /** Notes what its part looks like as it is read. */
  private static final class Witness implements Serializable {
    final Object part;
    transient String seen;

    Witness(Object part) {
      this.part = part;
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      seen = String.valueOf(part);
    }

    @Override
    public String toString() {
      return "saw " + seen;
    }
  }

  /** Writes its name, and then a temporary list that it clears. */
  private static final class Wiper implements Serializable {
    transient String name = "wiper";
    transient List<Object> parts;

    Wiper(Object... parts) {
      this.parts = new ArrayList<>(List.of(parts));
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.writeUTF(name);
      Node temporary = new Node(new ArrayList<>(parts), null);
      out.writeObject(temporary);
      ((List<?>) temporary.first).clear();
    }

    @SuppressWarnings("unchecked")
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      name = in.readUTF();
      parts = (List<Object>) ((Node) in.readObject()).first;
    }

    @Override
    public String toString() {
      return name + (parts == null ? "" : parts.size());
    }
  }

  private static final class Node implements Serializable {
    Object first;
    Node next;
    Object rest;

    Node(Object first, Node next) {
      this.first = first;
      this.next = next;
    }
  }

  private static final class Bag extends ArrayList<Object> {}

  private static Node below(int depth, Object bottom) {
    Node head = new Node(bottom, null);
    for (int count = 0; count < depth; count++) {
      head = new Node(null, head);
    }
    return head;
  }

  private static Object bottomOf(Node head) {
    Node node = head;
    while (node.next != null) {
      node = node.next;
    }
    return node.first;
  }

  @Test
  void aTableFindsAKeyThatWasMetBeforeAtAnyDepth() {
    List<UnaryOperator<Object>> tables =
        List.of(
            tag -> Set.of(tag, "a", "b", "c"),
            tag -> ImmutableSet.of(tag, "a"),
            tag -> ImmutableMap.of(tag, 1, "a", 2),
            tag -> new HashSet<>(Set.of(tag)));
    for (var table : tables) {
      Node head = null;
      for (int count = 0; count < 300; count++) {
        head = new Node(new Tag("tag"), head);
        head.rest = table.apply(head.first);
      }

      for (Node node = Copies.of(head); node != null; node = node.next) {
        Set<?> keys = node.rest instanceof Map<?, ?> map ? map.keySet() : (Set<?>) node.rest;
        assertThat(keys.contains(new Tag("tag"))).isTrue();
      }
    }
  }

  @Test
  void aDeepHookSeesAShallowObjectFinished() {
    Witness shallow = new Witness(new Tag("tag"));
    Node root = below(300, new Witness(shallow));
    root.rest = shallow;

    assertThat(bottomOf(Copies.of(root))).hasToString("saw saw [tag]");
  }

  @Test
  void whatAHookWritesIsCopiedBeforeItChangesAtAnyDepth() {
    for (int depth = 250; depth < 262; depth++) {
      assertThat(bottomOf(Copies.of(below(depth, new Wiper("a"))))).hasToString("wiper1");
    }
  }

  @Test
  void aLongChainOfRecordsThatShareAFinishedPartNeedsNoStack() {
    Tag shared = new Tag("tag");
    Node head = null;
    for (int count = 0; count < 50_000; count++) {
      head = new Node(new Webs.Box(shared), head);
    }

    assertThat(bottomOf(Copies.of(head))).isEqualTo(new Webs.Box(shared));
  }

  @Test
  void randomDeepGraphsShowTheirHooksWhatSerializationDoes() throws Exception {
    var comparison =
        new FutureTask<>(
            () -> {
              for (int seed = 0; seed < 40; seed++) {
                Node graph = deepGraph(new Random(seed));
                var serialized = (Node) new SerialCopier(getClass().getClassLoader()).apply(graph);
                assertThat(describe(Copies.of(graph)))
                    .as("seed %d", seed)
                    .isEqualTo(describe(serialized));
              }
              return true;
            });
    new Thread(null, comparison, "deep", 32 << 20).start();
    assertThat(comparison.get()).isTrue();
  }

  private static Node deepGraph(Random random) {
    List<Object> made = new ArrayList<>(List.of(new Tag("first")));
    Node head = null;
    int reach = random.nextBoolean() ? 3 : 600;
    for (int count = 250 + random.nextInt(350); count > 0; count--) {
      for (int field = 0; field < 2; field++) {
        Object part = made.get(made.size() - 1 - random.nextInt(Math.min(reach, made.size())));
        made.add(
            switch (random.nextInt(7)) {
              case 0 -> new Witness(part);
              case 1 -> new Webs.Box(part);
              case 2 -> new Wiper(part);
              case 3 -> ImmutableList.of(part);
              case 4 -> part;
              default -> new Tag("tag" + count);
            });
      }
      head = new Node(made.get(made.size() - 2), head);
      head.rest = made.get(made.size() - 1);
    }
    return head;
  }

  private static List<String> describe(Node head) {
    List<String> lines = new ArrayList<>();
    for (Node node = head; node != null; node = node.next) {
      lines.add(node.first + " " + node.rest);
    }
    return lines;
  }

  @Test
  void aCycleThroughAHookLeavesWhatItAndOthersWriteWhole() {
    Wiper parent = new Wiper(new Wiper("a"));
    parent.parts.add(new HashSet<>(Set.of(new Node(parent, null))));

    Wiper copy = Copies.of(parent);

    assertThat(copy.parts).hasSize(2).first().hasToString("wiper1");
    assertThat(((Node) ((Set<?>) copy.parts.get(1)).iterator().next()).first).isSameAs(copy);
  }

  @Test
  void aCycleThroughASubclassOfAListLeavesWhatHooksWriteWhole() {
    Bag bag = new Bag();
    bag.add(new Node(bag, null));
    bag.add(new Wiper("a"));

    Bag copy = Copies.of(bag);

    assertThat(((Node) copy.get(0)).first).isSameAs(copy);
    assertThat(copy.get(1)).hasToString("wiper1");
  }

  @Test
  void aHookInACycleSeesWhatItsOwnerHasReadSoFar() {
    Wiper parent = new Wiper();
    parent.parts.add(new Witness(parent));

    assertThat(Copies.of(parent).parts).singleElement().hasToString("saw wiper");
  }

  private static final class Defaulting extends ForwardingMap<String, String>
      implements Serializable {
    private final Map<String, String> entries;

    Defaulting(Map<String, String> entries) {
      this.entries = entries;
    }

    @Override
    protected Map<String, String> delegate() {
      return entries;
    }

    @Override
    public String get(Object key) {
      return entries.getOrDefault(key, "default");
    }
  }

  @Test
  void aDecoratorBetweenTwoWrappersIsKept() {
    Map<String, String> inner = Collections.unmodifiableMap(new HashMap<>(Map.of("a", "1")));

    Map<String, String> copy = Copies.of(Collections.unmodifiableMap(new Defaulting(inner)));

    assertThat(copy.get("b")).isEqualTo("default");
  }
}
