package dev.larder.internal.tier;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashBasedTable;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.ImmutableTable;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Maps;
import com.google.common.collect.Range;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeRangeSet;
import dev.larder.testing.StoredTwins;
import dev.larder.testing.StoredTwins.Arguments;
import dev.larder.testing.StoredTwins.Holder;
import dev.larder.testing.StoredTwins.Twins;
import java.io.File;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.Collections;
import java.util.Date;
import java.util.EnumSet;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import javax.management.ObjectName;
import javax.security.auth.x500.X500Principal;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;

/** Keys share an address if they are equal, and only then. */
@SuppressWarnings("JavaUtilDate")
class AddressesTest {
  private static final List<UnaryOperator<Object>> NESTINGS =
      List.of(
          key -> key,
          Holder::new,
          key -> new Arguments(key, 1),
          key -> new Holder(List.of(key)),
          key -> new Holder(ImmutableMap.of(1, key)),
          key -> new Holder(com.google.common.base.Optional.of(key)),
          key -> new AbstractMap.SimpleEntry<>(key, key));

  private static List<Twins> twins() throws Exception {
    BigDecimal printed = new BigDecimal("1.50");
    assertThat(printed.toString()).hasSize(printed.precision() + 1);
    Locale hashed = new Locale.Builder().setLanguage("de").setRegion("CH").build();
    assertThat(Set.of(hashed, 1, 2)).contains(hashed);
    List<Twins> all = new ArrayList<>(StoredTwins.all());
    Collections.addAll(
        all,
        new Twins(URI.create("http://localhost:80/"), URI.create("HTTP://LocalHost:080/")),
        new Twins(URI.create("http://localhost"), URI.create("http://localhost:")),
        new Twins(URI.create("//%C3@a_b/?%C3#%C3"), URI.create("//%c3@a_b/?%c3#%c3")),
        new Twins(new Date(9), new java.sql.Time(9)),
        new Twins(BigDecimal.valueOf(150, 2), printed),
        new Twins(
            BigInteger.TEN, new BigInteger("10").nextProbablePrime().subtract(BigInteger.ONE)),
        new Twins(Locale.forLanguageTag("de-CH"), hashed),
        new Twins(Double.NaN, Double.longBitsToDouble(0x7ff8000000000001L)),
        new Twins(Float.NaN, Float.intBitsToFloat(0x7fc00001)),
        new Twins(
            new Arguments(new double[] {Double.NaN}),
            new Arguments(new double[] {Double.longBitsToDouble(0x7ff8000000000001L)})),
        new Twins(new File("a/b"), new File("a//b/")),
        new Twins(Duration.ofMinutes(1), Duration.ofSeconds(60)),
        new Twins(
            TimeZone.getTimeZone("Asia/Tokyo"), TimeZone.getTimeZone(ZoneId.of("Asia/Tokyo"))),
        new Twins(new QName("urn:a", "b"), new QName("urn:a", "b", "prefix")),
        new Twins(new ObjectName("a:b=1,c=2"), new ObjectName("a:c=2,b=1")),
        new Twins(new X500Principal("CN=a"), new X500Principal("cn=A")),
        new Twins(Set.of(), EnumSet.noneOf(TimeUnit.class)),
        new Twins(Set.of(1), Collections.unmodifiableSortedSet(new TreeSet<>(Set.of(1)))),
        new Twins(Set.of(2), ImmutableMap.of(2, 3).keySet()),
        new Twins(Set.of(4, 6), ImmutableMap.of(4, 5, 6, 7).keySet()),
        new Twins(
            EnumSet.of(TimeUnit.DAYS, TimeUnit.HOURS),
            Sets.immutableEnumSet(TimeUnit.DAYS, TimeUnit.HOURS)),
        new Twins(new AbstractMap.SimpleEntry<>(1, 2), Maps.immutableEntry(1, 2)),
        new Twins(ImmutableMultiset.of(1, 1, 2), LinkedHashMultiset.create(List.of(2, 1, 1))),
        new Twins(
            ImmutableListMultimap.of(2, 1, 1, 2),
            ArrayListMultimap.create(ImmutableListMultimap.of(1, 2, 2, 1))),
        new Twins(ImmutableTable.of(1, 2, 3), HashBasedTable.create(ImmutableTable.of(1, 2, 3))),
        new Twins(
            ImmutableRangeSet.of(Range.closed(1, 2)),
            TreeRangeSet.create(List.of(Range.closed(1, 2)))));
    return all;
  }

  @Test
  void equalKeysShareAnAddressHoweverTheyAreNested() throws Exception {
    List<String> apart = new ArrayList<>();
    for (UnaryOperator<Object> nest : NESTINGS) {
      for (Twins twins : twins()) {
        Object usual = nest.apply(twins.usual());
        Object odd = nest.apply(twins.odd());
        assertThat(odd).isEqualTo(usual);
        if (!Addresses.of(usual).equals(Addresses.of(odd))) {
          apart.add(NESTINGS.indexOf(nest) + ": " + twins);
        }
      }
    }

    assertThat(apart).isEmpty();
  }

  @Test
  void unequalKeysDoNot() throws Exception {
    List<Object> keys = new ArrayList<>(twins().stream().map(Twins::odd).toList());
    for (String uri :
        "a A /a /A //a ////a a:b a:B a:/b a://b a:b# a:/b? %41 //u@a //U@a".split(" ", -1)) {
      keys.add(URI.create(uri));
    }
    for (int change = 0; change < 6; change++) {
      var calendar = new GregorianCalendar(TimeZone.getTimeZone("UTC"), Locale.US);
      calendar.setTimeInMillis(change == 1 ? 1 : 0);
      calendar.setLenient(change != 2);
      calendar.setFirstDayOfWeek(change == 3 ? Calendar.MONDAY : Calendar.SUNDAY);
      calendar.setTimeZone(TimeZone.getTimeZone(change == 4 ? "GMT" : "UTC"));
      calendar.setMinimalDaysInFirstWeek(change == 5 ? 4 : 1);
      keys.add(calendar);
    }
    Collections.addAll(
        keys,
        new Timestamp(7),
        Instant.ofEpochMilli(7),
        new BigDecimal("1.5"),
        0.0,
        -0.0,
        ImmutableMultiset.of(1, 2),
        ImmutableMap.of(1, 2, 2, 1),
        new Arguments(new int[] {1}),
        new Arguments((Object) new Integer[] {1}));

    for (UnaryOperator<Object> nest : NESTINGS) {
      assertThat(keys.stream().map(nest).map(Addresses::of)).doesNotHaveDuplicates();
    }
  }

  @Test
  void aUrlIsAddressedByItsText() throws Exception {
    assertThat(Addresses.of(URI.create("http://localhost/a").toURL()))
        .isEqualTo(Addresses.of(URI.create("HTTP://LocalHost:80/a").toURL()))
        .isNotEqualTo(Addresses.of(URI.create("http://localhost/A").toURL()));
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Tagged(String[] tags) implements Serializable {}

  private record Day(java.sql.Date date) implements Serializable {}

  private record Link(URI uri) implements Serializable {
    @Override
    public boolean equals(Object other) {
      return other instanceof Link link && link.uri.toString().equals(uri.toString());
    }

    @Override
    public int hashCode() {
      return uri.hashCode();
    }
  }

  @Test
  void aKeyThatTellsSpellingsApartKeepsThemApart() {
    assertThat(Addresses.of(new Link(URI.create("URN:a"))))
        .isNotEqualTo(Addresses.of(new Link(URI.create("urn:a"))));
  }

  @Test
  void aKeyInItsUsualFormIsAtHome() {
    List<Object> keys =
        new ArrayList<>(List.of(new Tagged(new String[] {"a"}), new Day(new java.sql.Date(7))));
    StoredTwins.all().stream()
        .map(Twins::usual)
        .filter(key -> !(key instanceof Calendar))
        .forEach(keys::add);

    assertThat(keys).noneMatch(key -> Addresses.slotOf(key).place.isRespelt());
  }
}
