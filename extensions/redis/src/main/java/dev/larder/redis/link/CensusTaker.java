package dev.larder.redis.link;

import static dev.larder.internal.tier.Chains.DONE;
import static dev.larder.internal.tier.Chains.each;
import static dev.larder.internal.tier.Chains.then;
import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Takes one {@link Census}. */
final class CensusTaker {
  private static final Command NODES = new Command("CLUSTER", "NODES");

  /** In a line of {@code CLUSTER NODES}. */
  private static final int ADDRESS = 1;

  private static final int FLAGS = 2;
  private static final int FIRST_SLOT = 8;

  private final CacheLink cache;
  private final Link link;
  private final Waiter waiter;
  private final Map<Address, Session> sessions = new LinkedHashMap<>();
  private final Set<String> slots = new HashSet<>();
  private final Map<String, Address> others = new HashMap<>();
  private final Set<String> asked = new HashSet<>();
  private boolean moving;

  CensusTaker(CacheLink cache, Link link, Waiter waiter) {
    this.cache = cache;
    this.link = link;
    this.waiter = waiter;
  }

  /** Fails if a master that has keys is away. */
  CompletableFuture<Census> take() {
    long since = System.nanoTime();
    return then(
            cache.session(waiter, routes -> routes.masters.iterator().next(), since),
            () -> visit(requireNonNull(link.masters.routes()), since))
        .thenApply(done -> new Census(List.copyOf(sessions.values()), moving ? null : slots));
  }

  private CompletableFuture<?> visit(Routes known, long since) {
    return then(
        each(List.copyOf(known.masters), master -> reach(master, since)),
        () ->
            known.cluster
                ? then(each(List.copyOf(sessions.values()), this::ask), this::reachOthers)
                : DONE);
  }

  private CompletableFuture<?> reach(Address master, long since) {
    return cache
        .session(waiter, any -> master, since)
        .thenAccept(session -> sessions.put(master, session));
  }

  private CompletableFuture<?> ask(Session session) {
    return waiter
        .ask(
            requireNonNull(session.connection(Lane.READ)),
            NODES,
            link.timeoutNanos,
            CensusTaker::linesOf)
        .thenAccept(lines -> note(lines, session.address));
  }

  private static List<List<String>> linesOf(CompletableFuture<List<Object>> reply) {
    try {
      return Replies.text(Replies.await(reply, 0).get(0))
          .lines()
          .map(line -> List.of(line.split(" ", -1)))
          .filter(line -> line.size() >= FIRST_SLOT)
          .toList();
    } catch (CompletionException refused) {
      return List.of();
    }
  }

  private void note(List<List<String>> lines, Address teller) {
    moving |= lines.isEmpty();
    for (List<String> line : lines) {
      if (line.get(FLAGS).contains("myself")) {
        String own = line.get(0) + " " + line.subList(FIRST_SLOT, line.size());
        moving |= own.contains("->-") || own.contains("-<-");
        slots.add(own);
        asked.add(line.get(0));
      } else if (line.get(FLAGS).equals("master")) {
        others.put(line.get(0), Address.parse(line.get(ADDRESS).split("@", -1)[0], teller));
      }
    }
  }

  /** A master that the survey has not listed may be getting its first keys just now. */
  private CompletableFuture<?> reachOthers() {
    long since = System.nanoTime();
    others.keySet().removeAll(asked);
    others.values().forEach(link.masters::named);
    return each(List.copyOf(others.values()), other -> reach(other, since));
  }
}
