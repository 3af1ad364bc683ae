package dev.larder.jcache;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import javax.cache.integration.CacheWriterException;

/**
 * What JSR-107 and {@code docs/jcache.md} say that a cache with a loader, a writer and a listener
 * does, on one thread and in whole seconds. It shares no code with the engine.
 */
final class Model {
  record Entry(int value, long deadline) {}

  final Map<Integer, Entry> entries = new TreeMap<>();
  final Map<Integer, Integer> rows = new HashMap<>();
  final List<String> events = new ArrayList<>();
  long now;
  long hits;
  long misses;
  long puts;
  long removals;

  /** Lifetimes; null leaves the deadline. */
  Long creation;

  Long update;
  Long access;
  boolean writeThrough;

  /** The key whose writes the database refuses. */
  int broken = -1;

  void expire() {
    for (int key : List.copyOf(entries.keySet())) {
      if (entries.get(key).deadline() <= now) {
        events.add("EXPIRED " + key + "=" + entries.remove(key).value());
      }
    }
  }

  Integer peek(int key) {
    return entries.containsKey(key) ? entries.get(key).value() : null;
  }

  Integer count(int key) {
    hits += entries.containsKey(key) ? 1 : 0;
    misses += entries.containsKey(key) ? 0 : 1;
    return peek(key);
  }

  void touch(int key) {
    if (access != null && entries.containsKey(key)) {
      entries.put(key, new Entry(peek(key), now + access));
    }
  }

  Integer get(int key) {
    Integer value = count(key);
    touch(key);
    return value != null ? value : load(key);
  }

  Integer load(int key) {
    Integer row = rows.get(key);
    if (row != null) {
      store(key, row);
    }
    return row;
  }

  private boolean store(int key, int value) {
    Entry old = entries.get(key);
    if (old != null) {
      entries.put(key, new Entry(value, update == null ? old.deadline() : now + update));
      events.add("UPDATED " + key + "=" + old.value() + ">" + value);
    } else if (creation > 0) {
      entries.put(key, new Entry(value, now + creation));
      events.add("CREATED " + key + "=" + value);
    }
    return entries.containsKey(key);
  }

  /** Puts a value, or for null removes the key. Returns the old value. */
  Integer write(int key, Integer value) {
    Integer old = peek(key);
    if (writeThrough) {
      if (key == broken) {
        throw new CacheWriterException();
      }
      rows.compute(key, (same, row) -> value);
    }
    if (value != null) {
      puts += store(key, value) ? 1 : 0;
    } else if (old != null) {
      entries.remove(key);
      events.add("REMOVED " + key + "=" + old);
      removals++;
    }
    return old;
  }

  boolean writeIfEqual(int key, int expected, Integer value) {
    if (Objects.equals(count(key), expected)) {
      write(key, value);
      return true;
    }
    touch(key);
    return false;
  }

  /** Runs a processor's steps, and returns what each saw. */
  List<Object> invoke(int key, String steps, int value) {
    Integer start = count(key);
    Integer current = start;
    Integer loaded = null;
    boolean untouched = true;
    boolean deletes = false;
    char lastChange = ' ';
    List<Object> seen = new ArrayList<>();
    for (int at = 0; at < steps.length(); at++) {
      char step = steps.charAt(at);
      if (step == 'g' && start == null && untouched) {
        loaded = rows.get(key);
        current = loaded;
      }
      if (step == 'r') {
        deletes |= start != null || loaded != null || lastChange != 's';
      }
      if (step == 's' || step == 'r') {
        current = step == 's' ? value : null;
        lastChange = step;
      }
      untouched &= step == 'e';
      seen.add(step == 'g' ? current : step == 'e' ? (Object) (current != null) : null);
    }
    if (lastChange == 's' || deletes) {
      write(key, current);
    } else if (loaded != null) {
      store(key, loaded);
    } else if (steps.contains("g")) {
      touch(key);
    }
    return seen;
  }
}
