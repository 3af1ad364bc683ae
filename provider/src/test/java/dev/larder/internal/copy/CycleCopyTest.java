package dev.larder.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CycleCopyTest {
  /** Its hash is the same for all until its id has been copied. */
  private static final class Entity implements Serializable {
    Object associates;
    final Specimens.Id id;
    Object tags;

    Entity(int id, Set<Entity> associates) {
      this.id = new Specimens.Id(id);
      this.associates = associates;
    }

    @SuppressWarnings("unchecked")
    Set<Entity> associates() {
      return (Set<Entity>) associates;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Entity that && Objects.equals(id, that.id);
    }

    @Override
    public int hashCode() {
      return Objects.hashCode(id);
    }
  }

  private static final class Group extends HashSet<Entity> {}

  private static Entity ring(int size, Supplier<Set<Entity>> sets) {
    List<Entity> all =
        IntStream.range(1, size + 1).mapToObj(id -> new Entity(id, sets.get())).toList();
    for (int index = 0; index < size; index++) {
      for (int step : new int[] {1, 2, size - 2, size - 1}) {
        all.get(index).associates().add(all.get((index + step) % size));
      }
    }
    return all.get(0);
  }

  private static long linksFound(Entity root) {
    Set<Entity> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<Entity> open = new ArrayDeque<>(List.of(root));
    long found = 0;
    while (!open.isEmpty()) {
      Entity entity = open.pop();
      if (seen.add(entity)) {
        found += entity.associates().stream().filter(entity.associates()::contains).count();
        open.addAll(entity.associates());
      }
    }
    return found;
  }

  @Test
  void entitiesKeepTheirLinksWhateverElseTheyHold() {
    for (Object tags :
        List.of(
            Collections.unmodifiableSet(new HashSet<>()),
            ImmutableSet.of(1),
            new Copies.Hooked(1),
            new Copies.Opaque(1))) {
      Entity root = ring(6, HashSet::new);
      root.tags = tags;

      Entity copy = Copies.of(root);

      assertThat(linksFound(copy)).isEqualTo(24);
      assertThat(copy.tags).hasSameClassAs(tags);
    }
  }

  @Test
  void aSubclassOfAHashSetKeepsItsLinks() {
    assertThat(linksFound(Copies.of(ring(6, Group::new)))).isEqualTo(24);
  }

  @Test
  void aWebOfManyEntitiesKeepsItsLinks() {
    assertThat(linksFound(Copies.of(ring(20_000, HashSet::new)))).isEqualTo(80_000);
    assertThat(
            linksFound(Copies.of(ring(5_000, () -> Collections.synchronizedSet(new HashSet<>())))))
        .isEqualTo(20_000);
  }

  private static final class Link implements Serializable {
    Object next;

    Link(Object next) {
      this.next = next;
    }
  }

  /** Looks at the whole chain as it is made. */
  private record Measured(Link first, int length) implements Serializable {
    Measured {
      length = 0;
      for (Link link = first; link != null; link = (Link) link.next) {
        length++;
      }
    }
  }

  @Test
  void aLongChainIsFinishedBeforeAConstructorSeesIt() {
    Link chain = null;
    for (int count = 0; count < 200_000; count++) {
      chain = new Link(chain);
    }

    assertThat(Copies.of(new Measured(chain, 0)).length()).isEqualTo(200_000);
  }

  private record Team(List<Link> members) implements Serializable {
    Team {
      members = new ArrayList<>(members);
    }
  }

  @Test
  void aRecordThatCopiesItsListCanBePointedBackAt() {
    Team team = new Team(List.of(new Link(null), new Link(null)));
    team.members().forEach(member -> member.next = team);

    Team copy = Copies.of(team);

    assertThat(copy.members()).hasSize(2).allMatch(member -> member.next == copy);
  }

  @Test
  void anImmutableListCanBePointedBackAt() {
    List<UnaryOperator<List<Link>>> kinds =
        List.of(List::copyOf, ImmutableList::copyOf, Collections::unmodifiableList);
    for (var kind : kinds) {
      List<Link> links = kind.apply(Stream.generate(() -> new Link(null)).limit(1_000).toList());
      links.forEach(link -> link.next = links);

      List<Link> copy = Copies.of(links);

      assertThat(copy).hasSize(1_000).allMatch(link -> link.next == copy);
    }
  }
}
