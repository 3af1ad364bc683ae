package dev.larder.redis.link;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the server at a URI's address, or the whole cluster if that is one of its nodes. */
final class Seeds implements Topology {
  private static final Command SLOTS = new Command("CLUSTER", "SLOTS");

  private final Dialer dialer;
  private @Nullable Routes known;

  Seeds(Dialer dialer) {
    this.dialer = dialer;
  }

  @Override
  public Routes survey(List<Session> live, boolean misled) {
    Routes last = known;
    if (last != null && !last.cluster && !live.isEmpty()) {
      return last;
    }
    // Nodes take turns, since one that is cut off from the others goes on telling an old story.
    List<Session> sessions = new ArrayList<>(live);
    Collections.shuffle(sessions);
    Map<Address, @Nullable Session> nodes = new LinkedHashMap<>();
    sessions.forEach(session -> nodes.put(session.address, session));
    Stream.concat(dialer.target.seeds.stream(), last == null ? Stream.of() : last.nodes.stream())
        .forEach(address -> nodes.putIfAbsent(address, null));
    known = FirstAnswer.of(nodes.keySet(), node -> ask(node, nodes.get(node)), late -> {});
    return known;
  }

  private Routes ask(Address node, @Nullable Session session) {
    if (session != null) {
      return new Routes(Replies.await(session.send(SLOTS), dialer.patienceNanos), node);
    }
    try (Connection connection = dialer.dial(node, Dialer.Login.SERVER)) {
      List<Object> hello = Replies.await(connection.send(Session.HELLO), dialer.patienceNanos);
      String mode = Replies.field(hello, "mode");
      if (mode.equals("cluster")) {
        return new Routes(Replies.await(connection.send(SLOTS), dialer.patienceNanos), node);
      } else if (mode.equals("sentinel")) {
        throw new Errors.Mistake(node + " is a sentinel; write redis-sentinel://host#master-name");
      } else if (!dialer.target.seeds.equals(List.of(node))) {
        throw new Errors.Mistake(
            node + " is no node of a Redis Cluster, and only a Cluster has several addresses");
      }
      return new Routes(node, /* named= */ true);
    }
  }

  @Override
  public long period() {
    return TimeUnit.SECONDS.toNanos(2);
  }
}
