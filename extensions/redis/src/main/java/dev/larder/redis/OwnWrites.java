package dev.larder.redis;

import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Tier;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Tells the invalidations that a node's own writes cause from those of others. Redis cannot: its
 * {@code NOLOOP} does not cover scripts, and it merges the changes of one key into one message. So
 * a message that was expected is checked, by asking whose record is there now.
 */
final class OwnWrites {
  private final Keyspace keyspace;
  private final Tier.Owner owner;

  /** By address, the time of writing of a record whose message has yet to come. */
  private final Map<String, byte[]> expected = new ConcurrentHashMap<>();

  OwnWrites(Keyspace keyspace, Tier.Owner owner) {
    this.keyspace = keyspace;
    this.owner = owner;
  }

  /** Call before the change is sent. Returns the time as it stands in the record. */
  byte[] expect(String address, long writtenAt) {
    byte[] bytes = ByteBuffer.allocate(Long.BYTES).putLong(writtenAt).array();
    expected.put(address, bytes);
    return bytes;
  }

  /** Call if the change turns out not to have been made. */
  void cancel(String address) {
    expected.remove(address);
  }

  void heard(byte[] key, Link.@Nullable Session session) {
    String address = keyspace.addressOf(key);
    byte[] own = expected.remove(address);
    if (own == null || session == null) {
      owner.invalidate(address);
      return;
    }
    session
        .redis
        .getrange(key, Records.WRITTEN_AT, Records.WRITTEN_AT + Long.BYTES - 1)
        .whenComplete(
            (present, failure) -> {
              if (!Arrays.equals(own, present)) {
                owner.invalidate(address);
              }
            });
  }

  void lostTrack() {
    expected.clear();
    owner.invalidateAll();
  }
}
