package dev.larder.examples;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Takes a cache's source down under traffic and brings it back, without and with the settings for
 * that. The cache's clock is simulated, so six minutes pass in a second or two.
 */
public final class Outage {
  private static final int ROWS = 200;

  /** A tenth of the requests are for keys that have no row. */
  private static final int KEYS = 220;

  private static final int REQUESTS_A_SECOND = 200;
  private static final Duration PHASE = Duration.ofMinutes(2);

  private final AtomicLong now = new AtomicLong();
  private final AtomicInteger queries = new AtomicInteger();
  private volatile boolean down;

  private Outage() {}

  public static void main(String[] args) {
    run(System.out);
  }

  static void run(PrintStream out) {
    out.printf("%-10s %-10s %9s %7s %8s%n", "Settings", "Source", "Requests", "Errors", "Queries");
    new Outage().replay("without", builder -> builder, out);
    new Outage()
        .replay(
            "with",
            builder ->
                builder
                    .staleIfError(Duration.ofHours(1))
                    .loadTimeout(Duration.ofSeconds(2))
                    .cacheAbsent(Duration.ofMinutes(5))
                    .expiryJitter(0.1),
            out);
  }

  private @Nullable String query(int id) {
    queries.incrementAndGet();
    if (down) {
      throw new IllegalStateException("The database refuses connections");
    }
    return id < ROWS ? "row " + id : null;
  }

  private void replay(
      String label, UnaryOperator<CacheBuilder<Object, Object>> settings, PrintStream out) {
    Cache<Integer, String> rows =
        settings
            .apply(CacheBuilder.newBuilder().name("rows").ticker(now::get))
            .expireAfterWrite(Duration.ofSeconds(30))
            .build();
    Random traffic = new Random(1);
    for (String phase : new String[] {"up", "down", "back"}) {
      down = phase.equals("down");
      queries.set(0);
      long requests = PHASE.toSeconds() * REQUESTS_A_SECOND;
      int errors = 0;
      for (int request = 0; request < requests; request++) {
        now.addAndGet(Duration.ofSeconds(1).toNanos() / REQUESTS_A_SECOND);
        try {
          rows.getOrCompute(traffic.nextInt(KEYS), this::query);
        } catch (IllegalStateException refused) {
          errors++;
        }
      }
      out.printf("%-10s %-10s %9d %7d %8d%n", label, phase, requests, errors, queries.get());
    }
  }
}
