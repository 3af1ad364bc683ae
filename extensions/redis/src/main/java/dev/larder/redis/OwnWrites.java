package dev.larder.redis;

import dev.larder.internal.tier.Tier;
import dev.larder.redis.link.Replies;
import dev.larder.redis.link.Session;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Tells the invalidations that a node's own writes cause from those of others. Redis cannot: they
 * come over another connection, and it merges the changes of one key into one message. So a message
 * that was expected is checked, by asking whose record is there now. The questions of a millisecond
 * go together, or each write would cost a second round trip.
 */
final class OwnWrites {
  private final Tier.Owner owner;

  /** By address, the version of a record whose message has yet to come. */
  private final Map<String, Long> expected = new ConcurrentHashMap<>();

  private final Queue<Check> unchecked = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean scheduled = new AtomicBoolean();

  @SuppressWarnings("ArrayRecordComponent") // checks are never compared
  private record Check(String address, byte[] key, long version, Session session) {}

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

  void heard(byte[] key, Session session) {
    String address = Keyspace.addressOf(key);
    Long own = expected.remove(address);
    if (own == null) {
      owner.invalidate(address);
      return;
    }
    unchecked.add(new Check(address, key, own, session));
    if (scheduled.compareAndSet(false, true)) {
      session.soon(this::checkAll);
    }
  }

  private void checkAll() {
    scheduled.set(false);
    Map<Session, List<Check>> bySession = new HashMap<>();
    for (Check check; (check = unchecked.poll()) != null; ) {
      bySession.computeIfAbsent(check.session(), any -> new ArrayList<>()).add(check);
    }
    bySession.forEach(this::send);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // a failure invalidates
  private void send(Session session, List<Check> checks) {
    var replies =
        session.send(checks.stream().map(each -> Script.readVersion(each.key())).toList());
    for (int index = 0; index < checks.size(); index++) {
      Check check = checks.get(index);
      replies
          .get(index)
          .whenComplete(
              (reply, failure) -> {
                if (failure != null
                    || Script.versionOf(Replies.bytes(reply, 0)) != check.version()) {
                  owner.invalidate(check.address());
                }
              });
    }
  }

  void lostTrack() {
    expected.clear();
    owner.invalidateAll();
  }
}
