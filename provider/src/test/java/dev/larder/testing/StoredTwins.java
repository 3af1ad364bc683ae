package dev.larder.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SimpleTimeZone;
import java.util.TimeZone;
import javax.cache.Cache;

/**
 * Pairs of equal keys that commit 0a17204 took for different ones, and the fixtures that its
 * classes wrote with {@link #store}. Neither may change.
 */
@SuppressWarnings("JavaUtilDate")
public final class StoredTwins {
  public static final String ALLOWED = "allowed-classes=dev.larder.**,java.net.*";

  /** The cache in the fixtures that has each pair's usual key, its odd one, or both. */
  public enum Stored {
    USUAL,
    ODD,
    /** The odd key was stored last. */
    BOTH,
    /** The usual key was stored last. */
    REVERSED
  }

  /** Two keys that are equal. */
  public record Twins(Object usual, Object odd) {}

  /** A key with the form and the {@code equals} of Spring's {@code SimpleKey}. */
  public static final class Arguments implements Serializable {
    private static final long serialVersionUID = 1;

    @SuppressWarnings("serial")
    private final Object[] params;

    public Arguments(Object... params) {
      this.params = params.clone();
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Arguments that && Arrays.deepEquals(params, that.params);
    }

    @Override
    public int hashCode() {
      return Arrays.deepHashCode(params);
    }
  }

  /** An application's class. */
  public record Holder(Object held) implements Serializable {}

  private StoredTwins() {}

  /** Makes them anew, since some change as they are used. */
  public static List<Twins> all() {
    try {
      byte[] four = {127, 0, 0, 1};
      byte[] six = new byte[16];
      six[15] = 1;
      Calendar read = calendar();
      read.add(Calendar.DAY_OF_MONTH, 1);
      read.add(Calendar.DAY_OF_MONTH, -1);
      SimpleTimeZone zone = new SimpleTimeZone(0, "zone");
      zone.setStartYear(1990);
      return List.of(
          new Twins(new Arguments("a", "b"), new Arguments((Object[]) new String[] {"a", "b"})),
          new Twins(
              new Arguments(1, new Object[] {2}), new Arguments(1, (Object) new Integer[] {2})),
          new Twins(new Date(7), new java.sql.Date(7)),
          new Twins(URI.create("urn:a%2Fb"), URI.create("URN:a%2fb")),
          new Twins(calendar(), read),
          new Twins(bits(new BitSet()), bits(new BitSet(1000))),
          new Twins(new SimpleTimeZone(0, "zone"), zone),
          new Twins(InetAddress.getByAddress(four), InetAddress.getByAddress("localhost", four)),
          new Twins(InetAddress.getByAddress(six), Inet6Address.getByAddress("localhost", six, 1)),
          new Twins(
              InetSocketAddress.createUnresolved("localhost", 1),
              InetSocketAddress.createUnresolved("LocalHost", 1)),
          new Twins(
              new Holder(new InetSocketAddress(InetAddress.getByAddress(four), 1)),
              new Holder(new InetSocketAddress(InetAddress.getByAddress("localhost", four), 1))),
          new Twins(
              List.of(Map.of(1, Set.of(URI.create("file:/a")))),
              List.of(Map.of(1, Set.of(URI.create("file:///a"))))));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Calendar calendar() {
    Calendar calendar = new GregorianCalendar(TimeZone.getTimeZone("GMT+01:00"), Locale.US);
    calendar.clear();
    calendar.set(2020, Calendar.JANUARY, 1);
    return calendar;
  }

  private static BitSet bits(BitSet bits) {
    bits.set(3);
    return bits;
  }

  /** Stores each pair's index, after -1 under the other key if there are two. */
  public static void store(Stored stored, Cache<Object, Object> cache) {
    List<Twins> all = all();
    for (int index = 0; index < all.size(); index++) {
      Twins twins = all.get(index);
      boolean odd = stored == Stored.ODD || stored == Stored.BOTH;
      if (stored == Stored.BOTH || stored == Stored.REVERSED) {
        cache.put(odd ? twins.usual() : twins.odd(), -1);
        // So that the heap cannot show the two to be equal.
        var larder = LarderCache.of(cache);
        larder.resize(0);
        larder.resize(10);
      }
      cache.put(odd ? twins.odd() : twins.usual(), index);
    }
  }

  /** What can be done first to a cache from a fixture. */
  public enum Use {
    READ,
    ITERATE,
    REMOVE_BY_USUAL,
    REMOVE_BY_ODD,
    PUT_BY_USUAL,
    PUT_BY_ODD,
    REMOVE_ALL;

    /** Does it, and returns what is added to each index afterwards, or null if they are gone. */
    public Integer applyTo(Cache<Object, Object> cache) {
      List<Twins> all = all();
      if (this == REMOVE_ALL) {
        cache.removeAll();
      } else if (this == ITERATE) {
        assertThat(cache).hasSameSizeAs(all);
      }
      for (int index = 0; index < all.size(); index++) {
        Twins twins = all.get(index);
        switch (this) {
          case READ -> assertThat(cache.get(twins.odd())).as("%s", twins).isEqualTo(index);
          case REMOVE_BY_USUAL -> assertThat(cache.remove(twins.usual())).isTrue();
          case REMOVE_BY_ODD -> assertThat(cache.remove(twins.odd())).isTrue();
          case PUT_BY_USUAL -> cache.put(twins.usual(), index + 100);
          case PUT_BY_ODD -> cache.put(twins.odd(), index + 100);
          default -> {}
        }
      }
      return switch (this) {
        case READ, ITERATE -> 0;
        case PUT_BY_USUAL, PUT_BY_ODD -> 100;
        default -> null;
      };
    }
  }

  /** Finds each entry by both keys and once by iteration, or with null finds none. */
  public static void assertHolds(Cache<Object, Object> cache, Integer added) {
    List<Twins> all = all();
    for (int index = 0; index < all.size(); index++) {
      Twins twins = all.get(index);
      Integer value = added == null ? null : index + added;
      // Unlike get, this leaves no copy on the heap to answer for the other key.
      assertThat(cache.containsKey(twins.usual())).as("%s", twins).isEqualTo(value != null);
      assertThat(cache.get(twins.odd())).as("%s", twins).isEqualTo(value);
      assertThat(cache.get(twins.usual())).as("%s", twins).isEqualTo(value);
    }
    assertThat(cache)
        .map(Cache.Entry::getKey)
        .containsExactlyInAnyOrderElementsOf(
            added == null ? List.of() : all.stream().map(Twins::usual).toList());
  }
}
