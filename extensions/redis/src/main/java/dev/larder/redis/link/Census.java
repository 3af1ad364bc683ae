package dev.larder.redis.link;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Every master that may have keys, for a walk over all of them.
 *
 * @param slots what the masters say of their own slots; null if keys may be moving between them
 */
public record Census(List<Session> sessions, @Nullable Set<String> slots) {
  private static final Command NODES = new Command("CLUSTER", "NODES");

  /** In a line of {@code CLUSTER NODES}. */
  private static final int ADDRESS = 1;

  private static final int FLAGS = 2;
  private static final int FIRST_SLOT = 8;

  /** Throws if a master that has keys is away. */
  static Census take(CacheLink cache, Link link) {
    long since = System.nanoTime();
    cache.session(routes -> routes.masters.iterator().next(), since);
    Routes known = requireNonNull(link.masters.routes());
    Map<Address, Session> sessions = new LinkedHashMap<>();
    known.masters.forEach(master -> sessions.put(master, cache.session(any -> master, since)));
    if (!known.cluster) {
      return new Census(List.copyOf(sessions.values()), Set.of());
    }
    Set<String> slots = new HashSet<>();
    Map<String, Address> others = new HashMap<>();
    Set<String> asked = new HashSet<>();
    boolean moving = false;
    for (Session session : sessions.values()) {
      List<List<String>> lines = nodesOf(session, link.timeoutNanos);
      moving |= lines.isEmpty();
      for (List<String> line : lines) {
        if (line.get(FLAGS).contains("myself")) {
          String own = line.get(0) + " " + line.subList(FIRST_SLOT, line.size());
          moving |= own.contains("->-") || own.contains("-<-");
          slots.add(own);
          asked.add(line.get(0));
        } else if (line.get(FLAGS).equals("master")) {
          others.put(
              line.get(0), Address.parse(line.get(ADDRESS).split("@", -1)[0], session.address));
        }
      }
    }
    // A master that the survey has not listed may be getting its first keys just now.
    others.keySet().removeAll(asked);
    for (Address other : others.values()) {
      link.masters.named(other);
      sessions.put(other, cache.session(any -> other, since));
    }
    return new Census(List.copyOf(sessions.values()), moving ? null : slots);
  }

  private static List<List<String>> nodesOf(Session session, long nanos) {
    try {
      return Replies.text(Replies.await(session.send(NODES), nanos).get(0))
          .lines()
          .map(line -> List.of(line.split(" ", -1)))
          .filter(line -> line.size() >= FIRST_SLOT)
          .toList();
    } catch (CompletionException refused) {
      return List.of();
    }
  }

  /** Whether no key can have changed masters between an earlier census and this one. */
  public boolean isUnchangedSince(Census earlier) {
    return slots != null && slots.equals(earlier.slots);
  }
}
