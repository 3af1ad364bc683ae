package dev.larder.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GraphCopierTest {
  private final ClassLoader loader = getClass().getClassLoader();
  private final GraphCopier copier = new GraphCopier(loader);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCopyIsWhatSerializationGivesAndSharesNothingMutable(boolean awkward) {
    int compared = 0;
    for (int seed = 0; seed < 3_000; seed++) {
      Object original = new Specimens(seed, awkward).next(5);
      Portrait copy = new Portrait(Copies.of(original));

      Portrait expected = new Portrait(new SerialCopier(loader).apply(original));
      // Serialization cannot mend a cycle through Map.of or a record.
      if (!expected.text().contains("java.util.CollSer")
          && expected.linksToRecords() == new Portrait(original).linksToRecords()) {
        assertThat(copy.text()).as("seed %d", seed).isEqualTo(expected.text());
        compared++;
      }
      assertThat(copy.mutableParts().removeAll(new Portrait(original).mutableParts()))
          .as("seed %d shares state", seed)
          .isFalse();
    }
    assertThat(compared).isGreaterThan(2_900);
  }

  @Test
  void aViewAndWhatBacksItStayConnected() {
    List<Object> backing = new ArrayList<>(List.of(1));
    Object[] array = {1, 2};
    Object[] original = {
      backing, Collections.unmodifiableList(backing), array, Arrays.asList(array)
    };

    Object[] copy = (Object[]) copier.apply(original);
    ((List<?>) copy[0]).clear();
    ((Object[]) copy[2])[0] = 3;

    assertThat(copy[1]).isEqualTo(List.of());
    assertThat(copy[3]).isEqualTo(List.of(3, 2));
    assertThat(Copies.of(Collections.unmodifiableList(backing))).isEqualTo(List.of(1));
  }

  private static final class Member implements Serializable, Comparable<Member> {
    final Collection<Member> club;
    final int[] rank;

    Member(Collection<Member> club, int rank) {
      this.club = club;
      this.rank = new int[] {rank};
      club.add(this);
    }

    @Override
    public int compareTo(Member other) {
      return Integer.compare(rank[0], other.rank[0]);
    }
  }

  @Test
  void aSortedSetInACycleKeepsItsOrder() {
    Set<Member> club = new TreeSet<>();
    Member last = new Member(club, 2);
    assertThat(new Member(club, 1).club).hasSize(2);

    Member copy = (Member) copier.apply(last);

    assertThat(copy.club).hasSize(2).last().isSameAs(copy);
  }

  @Test
  void aCycleThroughARecordComesBackWholeFromEitherEnd() {
    List<Object> list = new ArrayList<>();
    Object pair = new Specimens.Pair(list, 1);
    list.add(pair);

    for (Object root : List.of(pair, list)) {
      assertThat(new Portrait(Copies.of(root)).text()).isEqualTo(new Portrait(root).text());
    }
  }

  @Test
  void aCopyHasTheShapeOfItsOriginal() {
    for (int seed = 0; seed < 1_500; seed++) {
      Object root = new Webs(seed).next();
      Portrait original = new Portrait(root);

      Portrait copy = new Portrait(Copies.of(root));

      assertThat(copy.text()).as("seed %d", seed).isEqualTo(original.text());
      assertThat(copy.mutableParts().removeAll(original.mutableParts()))
          .as("seed %d shares state", seed)
          .isFalse();
    }
  }

  @Test
  void whatSerializationRefusesIsRefused() {
    for (Object part : List.of(new Object(), Optional.of(1), (Runnable) () -> {})) {
      assertThatThrownBy(() -> copier.apply(List.of(part))).isInstanceOf(CacheException.class);
    }
  }
}
