package dev.larder;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntPredicate;

/**
 * What the manual says that a cache does about a source that fails, stalls and lacks keys, on one
 * thread and in whole seconds. It shares no code with the engine.
 */
final class LoadingModel {
  static final int LIFETIME = 10;
  static final int SHORTEST_LIFETIME = 8;
  static final int REFRESH_AFTER = 4;
  static final int STALE_FOR = 100;
  static final int ABSENT_FOR = 6;
  static final int TIMEOUT = 12;
  static final int BATCH = 2;
  private static final int[] PAUSES = {1, 2, 4, 8, 16, 30};

  record Settings(boolean stale, boolean timeout, boolean absent, boolean jitter, boolean batch) {}

  /** What the source does with a call. */
  enum Mood {
    ANSWERS,
    FAILS,
    STALLS
  }

  enum Failure {
    DOWN,
    TIMED_OUT
  }

  enum Count {
    HITS,
    MISSES,
    LOADS,
    STALE_HITS,
    ABSENT_HITS,
    TIMEOUTS,
    REFRESHES,
    REFRESH_FAILURES
  }

  /** A value, with the time of its write or, once it is stale, of its expiry. */
  private record Held(int value, long since, boolean stale) {}

  private record Pause(Held of, int failures, long end) {}

  /** One call of the source, which reads its rows as it begins. */
  final class Call {
    final List<Integer> keys;
    final boolean bulk;
    final long began = now;
    final Map<Integer, Integer> read = new HashMap<>(rows);
    final Map<Integer, Held> refreshed = new HashMap<>();
    boolean over;
    Failure failure;

    Call(List<Integer> keys, boolean bulk) {
      this.keys = List.copyOf(keys);
      this.bulk = bulk;
    }
  }

  /** One caller's loading read. */
  static final class Read {
    final Map<Integer, Integer> values = new TreeMap<>();
    private final Map<Integer, Call> awaited = new TreeMap<>();
    private int staleHits;
    private int absentHits;
    boolean done;
    Failure failure;
  }

  final Map<Integer, Integer> rows = new HashMap<>();
  final List<String> calls = new ArrayList<>();
  final List<String> events = new ArrayList<>();
  final Map<Count, Long> counts = new TreeMap<>();

  /** The calls that the source has yet to answer, even if they have timed out. */
  final List<Call> stalled = new ArrayList<>();

  Mood mood = Mood.ANSWERS;
  long now;
  int earlyExpiries;

  private final Settings settings;
  private final Map<Integer, Held> entries = new TreeMap<>();
  private final Map<Integer, Held> stale = new TreeMap<>();
  private final Map<Integer, Long> absentUntil = new HashMap<>();
  private final Map<Integer, Pause> pauses = new HashMap<>();
  private final List<Read> reads = new ArrayList<>();

  /** For each key, the call whose result may be stored. */
  private final Map<Integer, Call> loading = new HashMap<>();

  LoadingModel(Settings settings) {
    this.settings = settings;
    for (Count count : Count.values()) {
      counts.put(count, 0L);
    }
  }

  Map<Integer, Integer> contents() {
    Map<Integer, Integer> contents = new TreeMap<>();
    entries.forEach((key, held) -> contents.put(key, held.value()));
    return contents;
  }

  int weight() {
    return entries.size() + stale.size() + absentUntil.size();
  }

  /** Returns the call that a loading read of the key would wait for, or null. */
  Call wouldJoin(int key) {
    return entries.containsKey(key) || isHeldBack(key) ? null : loading.get(key);
  }

  /** Lets a second pass. Where jitter leaves the cache a choice, {@code hasExpired} tells it. */
  void tick(IntPredicate hasExpired) {
    now++;
    for (int key : List.copyOf(entries.keySet())) {
      long age = now - entries.get(key).since();
      if (age >= LIFETIME) {
        expire(key);
      } else if (settings.jitter() && age >= SHORTEST_LIFETIME && hasExpired.test(key)) {
        earlyExpiries++;
        expire(key);
      }
    }
    for (int key : List.copyOf(stale.keySet())) {
      if (now - stale.get(key).since() >= STALE_FOR) {
        report("EXPIRED", key, stale.remove(key));
      }
    }
    absentUntil.values().removeIf(until -> until <= now);
    for (Call call : stalled) {
      if (settings.timeout() && !call.over && now - call.began >= TIMEOUT) {
        add(Count.TIMEOUTS, 1);
        end(call, Failure.TIMED_OUT);
      }
    }
  }

  private void expire(int key) {
    Held held = entries.remove(key);
    loading.remove(key);
    if (settings.stale()) {
      stale.put(key, new Held(held.value(), now, /* stale= */ true));
    } else {
      report("EXPIRED", key, held);
    }
  }

  /** Puts a value, or for null removes the key. */
  void write(int key, Integer value) {
    loading.remove(key);
    absentUntil.remove(key);
    report("EXPIRED", key, stale.remove(key));
    Held old = entries.remove(key);
    // An unchanged row is the same instance, which does not leave by replacing itself.
    if (value == null || (old != null && old.value() != value)) {
      report(value == null ? "EXPLICIT" : "REPLACED", key, old);
    }
    if (value != null) {
      entries.put(key, new Held(value, now, /* stale= */ false));
    }
  }

  /** Reads keys, and with {@code loads} loads those that are missing. */
  Read read(List<Integer> keys, boolean bulk, boolean loads) {
    Read read = new Read();
    List<Integer> missing = new ArrayList<>(keys);
    missing.removeAll(entries.keySet());
    add(Count.MISSES, missing.size());
    hit(keys.stream().filter(entries::containsKey).toList(), bulk, read);
    List<Integer> own = new ArrayList<>();
    for (int key : loads ? missing : List.<Integer>of()) {
      if (isHeldBack(key)) {
        read.values.put(key, stale.get(key).value());
        read.staleHits++;
      } else if (absentUntil.containsKey(key)) {
        read.absentHits++;
      } else if (loading.containsKey(key)) {
        read.awaited.put(key, loading.get(key));
      } else {
        own.add(key);
      }
    }
    if (!own.isEmpty()) {
      Call call = new Call(own, bulk);
      own.forEach(key -> read.awaited.put(key, call));
      begin(call);
    }
    reads.add(read);
    concludeReads();
    return read;
  }

  /** A read gets the value of a refresh that is done at once, unless it reads on meanwhile. */
  private void hit(List<Integer> keys, boolean bulk, Read read) {
    add(Count.HITS, keys.size());
    keys.forEach(key -> read.values.put(key, entries.get(key).value()));
    List<Integer> due = keys.stream().filter(this::isDue).toList();
    int size = settings.batch() ? BATCH : 1;
    for (int from = 0; from < due.size(); from += size) {
      Call call = new Call(due.subList(from, Math.min(due.size(), from + size)), settings.batch());
      call.keys.forEach(key -> call.refreshed.put(key, entries.get(key)));
      begin(call);
    }
    if (!bulk || !settings.batch()) {
      due.stream()
          .filter(entries::containsKey)
          .forEach(key -> read.values.put(key, entries.get(key).value()));
    }
  }

  /** Jitter takes less than a second off the interval, which has to be exceeded. */
  private boolean isDue(int key) {
    Held held = entries.get(key);
    return now - held.since() > REFRESH_AFTER - (settings.jitter() ? 1 : 0)
        && !loading.containsKey(key)
        && !(hasPause(key, held) && now < pauses.get(key).end());
  }

  private boolean isHeldBack(int key) {
    return hasPause(key, stale.get(key))
        && (now < pauses.get(key).end() || loading.containsKey(key));
  }

  private boolean hasPause(int key, Held held) {
    return pauses.containsKey(key) && pauses.get(key).of().equals(held);
  }

  private void pause(int key, Held held) {
    if (!hasPause(key, held) || now >= pauses.get(key).end()) {
      int failures = hasPause(key, held) ? pauses.get(key).failures() : 0;
      int length = PAUSES[Math.min(failures, PAUSES.length - 1)];
      pauses.put(key, new Pause(held, failures + 1, now + length));
    }
  }

  private void begin(Call call) {
    calls.add((call.bulk ? "loadAll " : "load ") + call.keys);
    call.keys.forEach(key -> loading.put(key, call));
    if (mood == Mood.STALLS) {
      stalled.add(call);
    } else {
      end(call, mood == Mood.FAILS ? Failure.DOWN : null);
    }
  }

  /** Has the source answer or fail a call that has stalled. */
  void release(int index, boolean fails) {
    Call call = stalled.remove(index);
    if (!call.over) {
      end(call, fails ? Failure.DOWN : null);
    }
  }

  private void end(Call call, Failure failure) {
    call.over = true;
    call.failure = failure;
    add(Count.LOADS, 1);
    add(failure == null ? Count.REFRESHES : Count.REFRESH_FAILURES, call.refreshed.size());
    for (int key : call.keys) {
      boolean unbeaten = loading.remove(key, call);
      if (failure == null) {
        pauses.remove(key);
        if (unbeaten) {
          store(key, call.read.get(key));
        }
      } else if (settings.stale() || settings.timeout() || settings.batch()) {
        if (call.refreshed.containsKey(key)) {
          pause(key, call.refreshed.get(key));
        }
      }
    }
    concludeReads();
  }

  private void store(int key, Integer value) {
    write(key, value);
    if (value == null && settings.absent()) {
      absentUntil.put(key, now + ABSENT_FOR);
    }
  }

  private void concludeReads() {
    for (Read read : reads) {
      if (read.awaited.values().stream().allMatch(call -> call.over)) {
        read.awaited.forEach((key, call) -> answer(read, key, call));
        add(Count.STALE_HITS, read.failure == null ? read.staleHits : 0);
        add(Count.ABSENT_HITS, read.failure == null ? read.absentHits : 0);
        read.done = true;
      }
    }
    reads.removeIf(read -> read.done);
  }

  private void answer(Read read, int key, Call call) {
    if (call.failure == null) {
      read.values.compute(key, (same, none) -> call.read.get(key));
    } else if (settings.stale() && entries.containsKey(key)) {
      read.values.put(key, entries.get(key).value());
    } else if (stale.containsKey(key)) {
      read.values.put(key, stale.get(key).value());
      read.staleHits++;
      pause(key, stale.get(key));
    } else {
      // Of several failures a caller gets the first, even if that key had a value to serve.
      read.failure =
          read.awaited.values().stream()
              .map(each -> each.failure)
              .filter(Objects::nonNull)
              .findFirst()
              .orElseThrow();
    }
  }

  private void report(String cause, int key, Held held) {
    if (held != null) {
      events.add(cause + " " + key + "=" + held.value());
    }
  }

  private void add(Count count, long amount) {
    counts.merge(count, amount, Long::sum);
  }
}
