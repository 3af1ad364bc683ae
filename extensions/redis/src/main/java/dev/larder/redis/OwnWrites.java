package dev.larder.redis;

import dev.larder.internal.tier.Tier;
import dev.larder.redis.link.Replies;
import dev.larder.redis.link.Session;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Tells the invalidations that a node's own writes cause from those of others. Redis cannot: they
 * come over another connection, and it merges the changes of one key into one message. So a message
 * that was expected is checked, by asking whose record is there now.
 */
final class OwnWrites {
  private final Tier.Owner owner;

  /** By address, the version of a record whose message has yet to come. */
  private final Map<String, Long> expected = new ConcurrentHashMap<>();

  OwnWrites(Tier.Owner owner) {
    this.owner = owner;
  }

  /** Call before the change is sent. */
  void expect(String address, long version) {
    expected.put(address, version);
  }

  /** Call if the change turns out not to have been made. */
  void cancel(String address) {
    expected.remove(address);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // a failure invalidates
  void heard(byte[] key, Session session) {
    String address = Keyspace.addressOf(key);
    Long own = expected.remove(address);
    if (own == null) {
      owner.invalidate(address);
      return;
    }
    session
        .send(Script.readVersion(key))
        .whenComplete(
            (reply, failure) -> {
              if (failure != null || Script.versionOf(Replies.bytes(reply, 0)) != own) {
                owner.invalidate(address);
              }
            });
  }

  void lostTrack() {
    expected.clear();
    owner.invalidateAll();
  }
}
