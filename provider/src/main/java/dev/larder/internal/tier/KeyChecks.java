package dev.larder.internal.tier;

import static java.io.ObjectStreamConstants.TC_CLASSDESC;
import static java.io.ObjectStreamConstants.TC_OBJECT;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.larder.internal.threads.CacheLog;
import java.io.IOException;
import java.io.NotSerializableException;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Catches the keys for which an address is not enough. */
final class KeyChecks {
  private static final int MOST_KINDS = 1000;
  private static final byte[] JDK = "java.".getBytes(US_ASCII);

  /** Where the name of an object's class begins: after two tags and a length. */
  private static final int NAME = 4;

  private final Serializer serializer;
  private final CacheLog log;
  private final Set<Kind> vetted = ConcurrentHashMap.newKeySet();
  private final Set<String> warnedOf = ConcurrentHashMap.newKeySet();

  record Kind(String type, long shape, boolean doubted) {}

  KeyChecks(Serializer serializer, CacheLog log) {
    this.serializer = serializer;
    this.log = log;
  }

  /**
   * Returns whether the key in a record is the one that was asked for. An address leaves out the
   * names of fields, and whatever a subclass adds to a list, set or map.
   *
   * @throws IOException if a class in the stored key has changed
   */
  boolean matches(Place place, byte[] record, int from, int to)
      throws IOException, ClassNotFoundException {
    if (isPlainlyTheSame(place, record, from, to)) {
      return true;
    }
    byte[] asked = bytesOf(place.key());
    if (asked != null && Arrays.equals(asked, 0, asked.length, record, from, to)) {
      return true;
    }
    Object stored = serializer.readAnyVersion(record, from, to);
    if (!place.comparable()
        || (place.key().equals(stored) && stored.equals(place.key()))
        || (asked != null && !equalsItsCopy(place.key(), asked))) {
      return true;
    }
    warn(place, "unequal keys share an address, and so displace each other");
    return false;
  }

  /** Spares most keys a serialization. */
  private static boolean isPlainlyTheSame(Place place, byte[] record, int from, int to) {
    if (place.foreign().isEmpty()) {
      return !mayBeForeign(record, from, to);
    }
    if (!place.verbatim()) {
      return false;
    }
    for (Class<?> type : place.foreign()) {
      if (!StoredFields.arePresent(type, record, from, to)) {
        return false;
      }
    }
    return true;
  }

  /** Returns null for a view such as a sublist, which can find an entry but not be stored. */
  private byte @Nullable [] bytesOf(Object key) throws IOException, ClassNotFoundException {
    try {
      return serializer.writeUnchecked(key);
    } catch (NotSerializableException view) {
      return null;
    }
  }

  /** Looks for an object of a class outside {@code java.}. Mere data can seem to be one. */
  private static boolean mayBeForeign(byte[] record, int from, int to) {
    for (int at = from; at + NAME < to; at++) {
      if (record[at] == TC_OBJECT && record[at + 1] == TC_CLASSDESC) {
        int end = Math.min(to, at + NAME + JDK.length);
        if (!Arrays.equals(record, at + NAME, end, JDK, 0, JDK.length)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Warns of a key that is being stored, if it is the first of its kind and is unsound. */
  void vet(Place place) {
    if (!isFirst(place, vetted)) {
      return;
    }
    Object key = place.key();
    try {
      if (place.doubt() != null) {
        warn(place, place.doubt());
      } else if (!equalsItsCopy(key, serializer.writeUnchecked(key))) {
        warn(
            place,
            "it does not equal its own serialized copy, so unequal keys can reach one entry; equals"
                + " has to compare contents, and no transient field");
      }
    } catch (IOException | ClassNotFoundException | RuntimeException e) {
      warn(place, "it cannot be read back: " + e);
    }
  }

  /** Notes a key's kind, and returns whether that is new. It runs none of the key's code. */
  static boolean isFirst(Place place, Set<Kind> met) {
    Kind kind = new Kind(place.key().getClass().getName(), place.shape(), place.doubt() != null);
    return !met.contains(kind) && met.size() < MOST_KINDS && met.add(kind);
  }

  private boolean equalsItsCopy(Object key, byte[] item)
      throws IOException, ClassNotFoundException {
    return key.equals(serializer.read(item, 0, item.length));
  }

  private void warn(Place place, String reason) {
    String type = place.key().getClass().getTypeName();
    if (warnedOf.size() < MOST_KINDS && warnedOf.add(type + reason)) {
      log.warn("Its tier cannot address a key of %s soundly: %s".formatted(type, reason), null);
    }
  }
}
