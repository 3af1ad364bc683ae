package dev.larder.internal.copy;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/** Makes random webs of entities, linked through every kind of container and hook. */
@SuppressWarnings("JdkObsolete")
final class Webs {
  /** Its hash needs a part that is copied after {@link #across}, and throws without it. */
  static final class Entity implements Serializable, Comparable<Entity> {
    Object across;
    Specimens.Id id;
    Object onward;

    Entity(int number) {
      id = new Specimens.Id(number);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Entity entity && id.equals(entity.id);
    }

    @Override
    public int hashCode() {
      return id.hashCode();
    }

    @Override
    public int compareTo(Entity other) {
      return Integer.compare(id.number, other.id.number);
    }
  }

  record Box(Object content) implements Serializable {}

  private final Random random;
  private final List<Entity> entities = new ArrayList<>();
  private final List<Object> made = new ArrayList<>();

  Webs(long seed) {
    random = new Random(seed);
  }

  Object next() {
    IntStream.range(0, 2 + random.nextInt(6)).forEach(id -> entities.add(new Entity(id)));
    for (Entity entity : entities) {
      entity.across = link(2);
      entity.onward = link(2);
    }
    return made.isEmpty() || random.nextBoolean() ? entities.get(0) : any(made);
  }

  private Object link(int depth) {
    if (depth == 0 || random.nextInt(6) == 0) {
      return any(entities);
    }
    if (!made.isEmpty() && random.nextInt(5) == 0) {
      return any(made);
    }
    return keep(random.nextBoolean() ? keyed() : holder(link(depth - 1)));
  }

  private Object keyed() {
    return switch (random.nextInt(11)) {
      case 0 -> fill(new HashSet<>());
      case 1 -> fill(new LinkedHashSet<>());
      case 2 -> fill(new TreeSet<>());
      case 3 -> fill(new ConcurrentSkipListSet<>());
      case 4 -> fill(ConcurrentHashMap.newKeySet());
      case 5 -> fill(Collections.newSetFromMap(new HashMap<>()));
      case 6 -> Collections.unmodifiableSet(keep(fill(new HashSet<>())));
      case 7 -> Collections.synchronizedNavigableSet(keep(fill(new TreeSet<>())));
      case 8 -> Collections.checkedSet(keep(fill(new HashSet<>())), Entity.class);
      case 9 -> Collections.unmodifiableMap(keep(fill(new HashMap<>())));
      default -> fill(random.nextBoolean() ? new Hashtable<>() : new TreeMap<>());
    };
  }

  private Object holder(Object part) {
    return switch (random.nextInt(14)) {
      case 0 -> new Box(part);
      case 1 -> List.of(part, any(entities));
      case 2 -> ImmutableList.of(part, any(entities));
      case 3 -> ImmutableMap.of("key", part);
      case 4 -> Arrays.asList(keep(new Object[] {part}));
      case 5 -> Collections.unmodifiableList(keep(new LinkedList<>(List.of(part))));
      case 6 -> Collections.synchronizedCollection(keep(new ArrayList<>(List.of(part))));
      case 7 -> Collections.nCopies(2, part);
      case 8 -> new AtomicReference<>(part);
      case 9 -> new CopyOnWriteArrayList<>(List.of(part));
      case 10 -> new LinkedBlockingQueue<>(List.of(part));
      case 11 -> new Copies.Opaque(part);
      case 12 -> new Copies.Hooked(part);
      default -> new Copies.External(part);
    };
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private <T> T keep(T object) {
    made.add(object);
    return object;
  }

  private <S extends Set<Entity>> S fill(S set) {
    random.ints(random.nextInt(5)).forEach(each -> set.add(any(entities)));
    return set;
  }

  private Map<Entity, Entity> fill(Map<Entity, Entity> map) {
    random.ints(random.nextInt(5)).forEach(each -> map.put(any(entities), any(entities)));
    return map;
  }
}
