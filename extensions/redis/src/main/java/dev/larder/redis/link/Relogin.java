package dev.larder.redis.link;

import java.net.PasswordAuthentication;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Gives open connections a password that has rotated, since a token's expiry would end them. */
final class Relogin {
  private static final long PERIOD_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Link link;
  private final Chore checking = new Chore(this::check);
  private volatile long checked = System.nanoTime();
  private volatile List<String> inUse = List.of();

  Relogin(Link link) {
    this.link = link;
  }

  void tick() {
    if (System.nanoTime() - checked > PERIOD_NANOS) {
      checked = System.nanoTime();
      if (link.dialer.hasCredentialsInCode()) {
        checking.start();
      }
    }
  }

  private void check() {
    try {
      PasswordAuthentication login = link.dialer.serverLogin();
      List<String> wanted =
          login == null ? inUse : List.of(Dialer.userOf(login), new String(login.getPassword()));
      if (!wanted.equals(inUse)) {
        var auth = new Command("AUTH", wanted.toArray());
        link.masters.live().stream()
            .flatMap(each -> Stream.of(each.connection(Lane.READ), each.connection(Lane.WRITE)))
            .filter(Objects::nonNull)
            .map(connection -> connection.send(auth))
            .toList()
            .forEach(reply -> Replies.await(reply, link.dialer.patienceNanos));
        inUse = wanted;
      }
    } catch (RuntimeException failure) {
      link.warnOnce("could not renew its login to Redis: " + link.dialer.describe(failure));
    }
  }
}
