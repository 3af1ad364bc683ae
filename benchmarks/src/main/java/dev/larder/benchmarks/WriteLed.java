package dev.larder.benchmarks;

import dev.larder.benchmarks.Contender.Style;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Generated traffic in which puts fill the cache, as with sessions and tokens. Unless a pattern
 * says so, a key that is missed is not put again. Distances are multiples of the bound.
 */
final class WriteLed {
  private static final int[] SIZES = {500, 20_000};
  private static final int UNCOUNTED_TURNOVERS = 20;
  private static final int COUNTED_TURNOVERS = 40;

  /** What each step does. */
  record Pattern(String label, Style style, int threads, Consumer<Client> step) {
    Pattern(String label, Consumer<Client> step) {
      this(label, Style.PLAIN, 1, step);
    }
  }

  private WriteLed() {}

  static HitRatio measure() {
    var ratios = new HitRatio(Contender.GUAVA, Contender.CAFFEINE_INLINE, Contender.LARDER);
    for (Pattern pattern : patterns()) {
      for (int size : SIZES) {
        ratios.add(pattern.label() + ", " + size, each -> replay(each, pattern, size));
      }
    }
    return ratios;
  }

  static List<Pattern> patterns() {
    List<Pattern> all = new ArrayList<>();
    for (double later : new double[] {0.001, 0.05, 0.3, 0.9}) {
      all.add(new Pattern("each key once, " + later + "× later", once(later)));
    }
    all.add(new Pattern("one key in 100, 0.6× later", fewOf(100, 0.6)));
    all.add(new Pattern("five a step, of the last 0.5×", anyOfLast(5, 0.5)));
    all.add(new Pattern("ten a step, mostly of the newest", mostlyNewest(10)));
    all.add(new Pattern("once, 0.1× later, beside a hot set of 0.25×", besideHotSet(0.1, 0.25)));
    all.add(new Pattern("once, 0.1× later, beside skewed reads", besideSkewed(once(0.1))));
    all.add(new Pattern("never read, beside skewed reads", besideSkewed(Client::put)));
    all.add(new Pattern("every other key read and removed, 0.9× later", removedOnceRead(0.9)));
    all.add(new Pattern("batches of 0.9×, written and then read", batches(0.9)));
    all.add(new Pattern("sessions of five reads, 0.12× apart", sessions(5, 0.12)));
    all.add(new Pattern("sessions of uneven length", unevenSessions(0.05)));
    all.add(new Pattern("missed, put, and read 0.3× later", missedFirst(once(0.3))));
    all.add(new Pattern("put twice, and read 0.4× later", putTwice(0.4)));
    all.add(new Pattern("never read, beside a hot set that is put once", besidePushedHotSet(0.2)));
    all.add(new Pattern("3× keys in rotation, read 0.3× later", rotation(3, 0.3)));
    all.add(new Pattern("skewed puts and reads", WriteLed::skewedPutsAndReads));
    all.add(new Pattern("once, 0.3× later, and a loop in turn", inTurn(once(0.3), loop(1.5))));
    all.add(new Pattern("weights 1 to 1,024, once, 0.2× later", Style.WEIGHTED, 1, once(0.2)));
    all.add(new Pattern("a lifetime of 2×, once, 0.3× later", Style.PRODUCTION, 1, once(0.3)));
    all.add(new Pattern("four threads, once, 0.3× later", Style.PLAIN, 4, once(0.3)));
    return all;
  }

  static Consumer<Client> once(double later) {
    return fewOf(1, later);
  }

  static Consumer<Client> fewOf(int keys, double later) {
    return client -> {
      client.put();
      if (client.step % keys == 0) {
        client.get(client.ago(later));
      }
    };
  }

  static Consumer<Client> anyOfLast(int reads, double span) {
    return client -> {
      client.put();
      for (int read = 0; read < reads; read++) {
        client.get(client.step - client.random.nextInt(client.times(span)));
      }
    };
  }

  /** A read's distance is exponential, with a mean of half the bound. */
  static Consumer<Client> mostlyNewest(int reads) {
    return client -> {
      client.put();
      for (int read = 0; read < reads; read++) {
        client.get(client.ago(client.random.nextExponential() / 2));
      }
    };
  }

  static Consumer<Client> besideHotSet(double later, double hot) {
    return once(later)
        .andThen(
            client -> client.getOrPut(client.otherKey(client.random.nextInt(client.times(hot)))));
  }

  static Consumer<Client> besideSkewed(Consumer<Client> writes) {
    return writes.andThen(client -> client.getOrPut(client.skewedKey()));
  }

  static Consumer<Client> removedOnceRead(double later) {
    return client -> {
      client.put();
      if (client.step % 2 == 0) {
        client.getAndRemove(client.ago(later));
      }
    };
  }

  static Consumer<Client> batches(double length) {
    return client -> {
      client.put();
      if (client.step % client.times(length) == 0) {
        for (long key = client.ago(length) + 1; key <= client.step; key++) {
          client.get(key);
        }
      }
    };
  }

  static Consumer<Client> sessions(int reads, double apart) {
    return client -> {
      client.put();
      for (int read = 1; read <= reads; read++) {
        client.get(client.ago(read * apart));
      }
    };
  }

  /** After each read a session ends with a chance of one in eight, and at the latest after 64. */
  static Consumer<Client> unevenSessions(double apart) {
    return client -> {
      client.put();
      for (int read = 1; read <= 64; read++) {
        long key = client.ago(read * apart);
        if (read - 1 <= 7.5 * new SplittableRandom(key).nextExponential()) {
          client.get(key);
        }
      }
    };
  }

  /** Each new key is first looked for, as a loader or {@code putIfAbsent} does. That is a miss. */
  static Consumer<Client> missedFirst(Consumer<Client> rest) {
    return client -> {
      client.get(client.step);
      rest.accept(client);
    };
  }

  static Consumer<Client> putTwice(double later) {
    return once(later).andThen(client -> client.put(Math.max(0, client.ago(0.02))));
  }

  /** After every five times the bound in steps, another hot set is put and then only read. */
  static Consumer<Client> besidePushedHotSet(double hot) {
    return client -> {
      client.put();
      long offset = client.step % client.times(5);
      long first = client.otherKey(client.step - offset);
      if (offset < client.times(hot)) {
        client.put(first + offset);
      } else {
        client.get(first + client.random.nextInt(client.times(hot)));
      }
    };
  }

  static Consumer<Client> rotation(double keys, double later) {
    return client -> {
      client.put(client.step % client.times(keys));
      client.get(client.ago(later) % client.times(keys));
    };
  }

  static void skewedPutsAndReads(Client client) {
    client.put(client.skewedKey());
    for (int read = 0; read < 3; read++) {
      client.get(client.skewedKey());
    }
  }

  static Consumer<Client> loop(double length) {
    return client -> client.getOrPut(client.otherKey(client.step % client.times(length)));
  }

  /** The traffic changes after every ten times the bound in steps. */
  static Consumer<Client> inTurn(Consumer<Client> one, Consumer<Client> other) {
    return client -> (client.step / client.times(10) % 2 == 0 ? one : other).accept(client);
  }

  /** Returns the hit ratio in percent. A lifetime lasts for twice the bound in steps. */
  static double replay(Contender contender, Pattern pattern, int size) {
    AtomicLong steps = new AtomicLong();
    long nanosPerStep = Contender.LIFETIME.toNanos() / (2L * size);
    long bound = pattern.style() == Style.WEIGHTED ? Shifts.weightOfEntries(size) : size;
    Long[] skewed = Zipf.draw(Zipf.universe(20 * size), 100 * size);
    try (Store<Long> cache =
        contender.create(bound, pattern.style(), () -> steps.get() * nanosPerStep)) {
      List<Client> clients =
          IntStream.range(0, pattern.threads())
              .mapToObj(seed -> new Client(cache, size, skewed, seed))
              .toList();
      CompletableFuture.allOf(
              clients.stream()
                  .map(
                      client ->
                          CompletableFuture.runAsync(
                              () -> run(client, pattern, steps), task -> new Thread(task).start()))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
      return 100.0
          * clients.stream().mapToLong(client -> client.hits).sum()
          / clients.stream().mapToLong(client -> client.reads).sum();
    }
  }

  private static void run(Client client, Pattern pattern, AtomicLong steps) {
    long end = client.times(UNCOUNTED_TURNOVERS + COUNTED_TURNOVERS);
    while ((client.step = steps.getAndIncrement()) < end) {
      client.counting = client.step >= client.times(UNCOUNTED_TURNOVERS);
      pattern.step().accept(client);
    }
  }
}
