package dev.larder.redis.link;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Finds a master as Sentinel's client specification says. It also asks all the time, since after a
 * planned failover the old master takes writes for ten seconds more and drops nobody.
 */
final class Sentinels implements Topology {
  private static final long CENSUS_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final long DISTRUST_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long ANSWER_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final Dialer dialer;
  private final String name;
  private final Runnable onNews;

  /** In the order in which they are asked. */
  private final List<Address> sentinels;

  private @Nullable Contact contact;
  private Runnable unsubscribe = () -> {};
  private long contacted;
  private long counted;

  private record Contact(
      Address address, Dialer.Login login, Connection connection, Address master) {}

  /** {@code onNews} is run when a sentinel announces a step of a failover. */
  Sentinels(Dialer dialer, String name, Runnable onNews) {
    this.dialer = dialer;
    this.name = name;
    this.onNews = onNews;
    sentinels = new ArrayList<>(dialer.target.seeds);
  }

  @Override
  public Routes survey(List<Session> live, boolean misled) {
    Contact present = contact;
    if (present != null) {
      // A master that cannot be used may be the belief of a sentinel that is out of date.
      boolean doubted =
          misled && sentinels.size() > 1 && System.nanoTime() - contacted > DISTRUST_NANOS;
      try {
        if (!doubted) {
          Address master = masterOf(present.connection(), ANSWER_NANOS);
          if (System.nanoTime() - counted > CENSUS_NANOS) {
            learnOfOthers(present);
          }
          return new Routes(master, /* named= */ false);
        }
      } catch (RuntimeException lost) {
        // It is asked again, after the others.
      }
      leave(present);
    }
    return new Routes(connect().master(), /* named= */ false);
  }

  private void leave(Contact old) {
    contact = null;
    old.connection().close();
    unsubscribe.run();
    unsubscribe = () -> {};
    sentinels.remove(old.address());
    sentinels.add(old.address());
  }

  private Contact connect() {
    Contact found;
    try {
      found = FirstAnswer.of(sentinels, this::reach, late -> late.connection().close());
    } catch (CompletionException failure) {
      throw new IllegalStateException("no sentinel answers", failure);
    }
    contact = found;
    contacted = System.nanoTime();
    sentinels.remove(found.address());
    sentinels.add(0, found.address());
    learnOfOthers(found);
    try {
      unsubscribe =
          dialer.subscribe(
              found.address(),
              found.login(),
              onNews,
              "+switch-master",
              "+failover-state-reconf-slaves");
    } catch (RuntimeException refused) {
      // Asking finds the same a moment later.
    }
    return found;
  }

  /** A sentinel is given the master's password only if it asks for one and has none of its own. */
  private Contact reach(Address sentinel) {
    try {
      return reach(sentinel, Dialer.Login.SENTINEL);
    } catch (CompletionException failure) {
      if (!Errors.replyOf(failure).matches("(NOAUTH|NOPERM).*") || dialer.sentinelLogin() != null) {
        throw failure;
      }
      return reach(sentinel, Dialer.Login.SENTINEL_AS_SERVER);
    }
  }

  private Contact reach(Address sentinel, Dialer.Login login) {
    Connection connection = dialer.dial(sentinel, login);
    try {
      return new Contact(sentinel, login, connection, masterOf(connection, dialer.patienceNanos));
    } catch (RuntimeException failure) {
      connection.close();
      throw failure;
    }
  }

  private Address masterOf(Connection sentinel, long nanos) {
    List<Object> reply =
        Replies.await(
            sentinel.send(new Command("SENTINEL", "get-master-addr-by-name", name)), nanos);
    if (reply.size() < 2) {
      throw new IllegalStateException("the sentinels know no master named '" + name + "'");
    }
    return new Address(Replies.text(reply.get(0)), (int) Replies.number(reply.get(1)));
  }

  private void learnOfOthers(Contact from) {
    counted = System.nanoTime();
    Set<Address> known = new LinkedHashSet<>(dialer.target.seeds);
    known.add(from.address());
    try {
      for (Object each :
          Replies.await(
              from.connection().send(new Command("SENTINEL", "sentinels", name)), ANSWER_NANOS)) {
        List<?> other = (List<?>) each;
        known.add(
            new Address(
                Replies.field(other, "ip"), Integer.parseInt(Replies.field(other, "port"))));
      }
    } catch (RuntimeException refused) {
      return;
    }
    sentinels.retainAll(known);
    known.stream().filter(each -> !sentinels.contains(each)).toList().forEach(sentinels::add);
  }

  @Override
  public long period() {
    return 0;
  }
}
