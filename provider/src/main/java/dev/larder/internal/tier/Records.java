package dev.larder.internal.tier;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.threads.Failures;
import java.io.IOException;
import java.io.NotSerializableException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.zip.CRC32C;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the records of one cache. A record is its format version (1 byte), flags (1),
 * time of writing (8), checksum (4) and the length of its key (4); then the key and the value.
 *
 * <p>Format 2 is only for a record that is kept for longer than it is an entry, which an earlier
 * release must not serve. It ends with that extra time, its <em>grace</em> (8).
 */
public final class Records<K, V> {
  public static final int FORMAT = 1;
  private static final int FORMAT_WITH_GRACE = 2;

  /** Where the time of writing stands, which also tells one record of a key from the next. */
  public static final int WRITTEN_AT = 2;

  public static final int LARGEST = 64 << 20;

  private static final int FLAGS = 1;
  private static final int CHECKSUM = 10;
  private static final int KEY_LENGTH = 14;
  private static final int KEY = 18;
  private static final byte OWN_LIFETIME = 1;
  private static final byte GUEST = 2;

  /** In format 2, the whole of a value that says that the source lacks the key. */
  private static final byte ABSENCE = 'a';

  private static final byte[] NO_BYTES = {};
  private static final Object NOTHING = new Object();
  private static final int MOST_COMPLAINTS = 100;

  private final String cache;
  private final AllowedClasses allowed;
  private final Serializer serializer;
  private final KeyChecks keyChecks;
  private final @Nullable CodedValues coded;
  private final Predicate<Object> isKey;
  private final Predicate<Object> isValue;
  private final Set<String> complaints = ConcurrentHashMap.newKeySet();

  /** What fails one of the two tests is not of the cache's types, and is never returned. */
  public Records(
      String cache,
      AllowedClasses allowed,
      ClassLoader loader,
      @Nullable CodedValues coded,
      Predicate<Object> isKey,
      Predicate<Object> isValue) {
    this.cache = cache;
    this.coded = coded;
    this.isKey = isKey;
    this.isValue = isValue;
    this.allowed = allowed;
    serializer = new Serializer(allowed, loader);
    keyChecks = new KeyChecks(serializer, new CacheLog(cache));
  }

  /** Allows a class as a declared type is allowed. */
  public void allow(Class<?> type) {
    allowed.declare(type);
  }

  public void allow(Predicate<? super Class<?>> classes) {
    allowed.add(classes);
  }

  /**
   * Returns a record that has yet to be {@linkplain #seal sealed}.
   *
   * @throws CacheException if it could not be read back
   */
  public byte[] write(K key, V value, long grace) {
    byte[] keyItem = item(key, null);
    CodedValues codec = CodedValues.takes(value) ? coded : null;
    // An array goes straight into the record, behind its tag.
    boolean direct = codec == null && value instanceof byte[];
    byte[] valueItem = item(direct ? NO_BYTES : value, codec);
    byte[] rest = direct ? (byte[]) value : NO_BYTES;
    long length = (long) KEY + keyItem.length + valueItem.length + rest.length;
    if (length + (grace == 0 ? 0 : Long.BYTES) > LARGEST) {
      throw refusal(value, "it takes more than 64 MB", null);
    }
    return join(grace == 0 ? FORMAT : FORMAT_WITH_GRACE, keyItem, valueItem, rest, grace);
  }

  /** As {@link #write}, for a key that the source lacks. */
  public byte[] writeAbsence(K key) {
    return join(FORMAT_WITH_GRACE, item(key, null), new byte[] {ABSENCE}, NO_BYTES, 0);
  }

  private static byte[] join(
      int format, byte[] keyItem, byte[] valueItem, byte[] rest, long grace) {
    int trailer = format == FORMAT ? 0 : Long.BYTES;
    ByteBuffer record =
        ByteBuffer.allocate(KEY + keyItem.length + valueItem.length + rest.length + trailer)
            .put((byte) format)
            .position(KEY_LENGTH)
            .putInt(keyItem.length)
            .put(keyItem)
            .put(valueItem)
            .put(rest);
    return (trailer == 0 ? record : record.putLong(grace)).array();
  }

  /** Returns how long before the tier's deadline the entry expires, in nanoseconds. */
  public static long graceOf(byte[] record) {
    return hasGrace(record) ? Math.max(0, ByteBuffer.wrap(record).getLong(endOfValue(record))) : 0;
  }

  private static boolean hasGrace(byte[] record) {
    return record.length > KEY + Long.BYTES && record[0] == FORMAT_WITH_GRACE;
  }

  private static int endOfValue(byte[] record) {
    return record.length - (hasGrace(record) ? Long.BYTES : 0);
  }

  private byte[] item(Object object, @Nullable CodedValues codec) {
    try {
      return codec == null ? serializer.write(object) : codec.write(object);
    } catch (NotSerializableException e) {
      throw refusal(object, e.getMessage() + " is not Serializable", e);
    } catch (IOException e) {
      throw refusal(object, e.getMessage(), e);
    } catch (ClassNotFoundException | RuntimeException e) {
      throw refusal(object, e.toString(), e);
    } catch (StackOverflowError e) {
      throw refusal(object, "it is nested too deeply", null);
    }
  }

  private CacheException refusal(
      Object object, @Nullable String reason, @Nullable Throwable cause) {
    return new CacheException(
        "The tier of the cache '%s' cannot store a %s: %s"
            .formatted(cache, object.getClass().getName(), reason),
        cause);
  }

  /** Fills in what is known only at the moment of writing. */
  public static void seal(byte[] record, String address, long writtenAt, boolean ownLifetime) {
    record[FLAGS] = ownLifetime ? OWN_LIFETIME : 0;
    ByteBuffer.wrap(record)
        .putLong(WRITTEN_AT, writtenAt)
        .putInt(CHECKSUM, checksum(record, address));
  }

  /** Returns a copy of a slot's record for another address, or null if it has no sound one. */
  static byte @Nullable [] moved(Slot slot, String address, boolean guest) {
    if (slot.record == null) {
      return null;
    }
    try {
      verify(slot.record, slot.address);
    } catch (IOException damaged) {
      return null;
    }
    byte[] record = slot.record.clone();
    record[FLAGS] = (byte) (guest ? record[FLAGS] | GUEST : record[FLAGS] & ~GUEST);
    ByteBuffer.wrap(record).putInt(CHECKSUM, checksum(record, address));
    return record;
  }

  /** Whether a record counts only while its key's home points to it. */
  static boolean isGuest(byte[] record) {
    return record.length > KEY
        && (record[0] == FORMAT || hasGrace(record))
        && (record[FLAGS] & GUEST) != 0;
  }

  /** Warns if a key that is being stored cannot be addressed soundly. */
  void vet(Place place) {
    keyChecks.vet(place);
  }

  /** The address counts too, so that a record is never taken for another key's. */
  private static int checksum(byte[] record, String address) {
    CRC32C crc = new CRC32C();
    crc.update(address.getBytes(UTF_8));
    crc.update(record, 0, CHECKSUM);
    crc.update(record, KEY_LENGTH, record.length - KEY_LENGTH);
    return (int) crc.getValue();
  }

  public static long writtenAt(byte[] record) {
    return ByteBuffer.wrap(record).getLong(WRITTEN_AT);
  }

  /** Returns the time of writing, of bytes that may be no record at all. */
  public static long versionOf(byte[] record) {
    return record.length < WRITTEN_AT + Long.BYTES ? Slot.NO_VERSION : writtenAt(record);
  }

  public static boolean hasOwnLifetime(byte[] record) {
    return (record[FLAGS] & OWN_LIFETIME) != 0;
  }

  /** Returns null if there is no record, or one that cannot be read, which is logged. */
  @SuppressWarnings("unchecked") // tested
  public @Nullable K keyOf(Slot slot) {
    return (K) read(slot, /* key= */ true);
  }

  /** As {@link #keyOf}; and null if the slot was made for a key that is not the record's. */
  @SuppressWarnings("unchecked") // tested
  public @Nullable V valueOf(Slot slot) {
    Object value = read(slot, /* key= */ false);
    return value == NOTHING ? null : (V) value;
  }

  /** Whether the record says that the source lacks the slot's key. */
  public boolean isAbsence(Slot slot) {
    byte[] record = slot.record;
    return record != null
        && hasGrace(record)
        && graceOf(record) == 0
        && read(slot, /* key= */ false) == NOTHING;
  }

  private @Nullable Object read(Slot slot, boolean key) {
    byte[] record = slot.record;
    if (record == null) {
      return null;
    }
    try {
      int split = verify(record, slot.address);
      if (!key && slot.place != null && !keyChecks.matches(slot.place, record, KEY, split)) {
        return null;
      }
      Object item = key ? serializer.read(record, KEY, split) : readValue(record, split);
      if (item != NOTHING && !(key ? isKey : isValue).test(item)) {
        throw new IOException(
            "it holds a " + item.getClass().getName() + ", which is not the declared type");
      }
      return item;
    } catch (IOException
        | ClassNotFoundException
        | RuntimeException
        | LinkageError
        | StackOverflowError e) {
      if (complaints.size() < MOST_COMPLAINTS && complaints.add(e.toString())) {
        Failures.log(
            "A record of the cache '%s' cannot be read, and counts as a miss; this cause is logged once: %s"
                .formatted(cache, e),
            null);
      }
      return null;
    }
  }

  private Object readValue(byte[] record, int from) throws IOException, ClassNotFoundException {
    int end = endOfValue(record);
    if (record[from] == ABSENCE && hasGrace(record)) {
      return NOTHING;
    }
    return record[from] == CodedValues.TAG
        ? CodedValues.read(coded, end == record.length ? record : Arrays.copyOf(record, end), from)
        : serializer.read(record, from, end);
  }

  /** Returns where the value begins. */
  private static int verify(byte[] record, String address) throws IOException {
    if (record.length <= KEY || record.length > LARGEST) {
      throw new IOException("it is damaged: its length is impossible");
    }
    if (record[0] != FORMAT && record[0] != FORMAT_WITH_GRACE) {
      throw new IOException(
          "its format is "
              + (record[0] & 0xff)
              + ", and this Larder reads up to "
              + FORMAT_WITH_GRACE);
    }
    ByteBuffer header = ByteBuffer.wrap(record);
    int keyLength = header.getInt(KEY_LENGTH);
    if (header.getInt(CHECKSUM) != checksum(record, address)
        || keyLength < 1
        || keyLength >= endOfValue(record) - KEY) {
      throw new IOException("it is damaged: its checksum is wrong");
    }
    return KEY + keyLength;
  }
}
