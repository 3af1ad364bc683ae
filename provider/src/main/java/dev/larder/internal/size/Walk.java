package dev.larder.internal.size;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Adds up the objects of one entry, breadth first and each once. Confined to one thread.
 *
 * <p>Past {@link #EXACT} objects it follows a random {@link Sample}.
 */
final class Walk {
  private static final int EXACT = 1 << 20;

  /** A chain has no sample, so a walk can still come to this. */
  private static final int MOST = EXACT + 32 * Sample.SIZE;

  /** An object's first identity hash costs more than comparing it with so many others. */
  private static final int MOST_COMPARED = 48;

  /** What a field that cannot be read is taken to hold. */
  private static final int GUESS = 64;

  private final Sizer sizer;
  private final Sharing sharing;
  private final Sharing.@Nullable Lesson lesson;

  /** The objects met, in order. Those from {@link #next} on have yet to be counted. */
  private Object[] met = new Object[16];

  private int size;
  private int next;

  /** A hash table of places in {@link #met}, each plus one. */
  private int @Nullable [] places;

  private long bytes;
  private @Nullable Sample sample;

  Walk(Sizer sizer, Sharing sharing, Sharing.@Nullable Lesson lesson) {
    this.lesson = lesson;
    this.sizer = sizer;
    this.sharing = sharing;
  }

  /** Returns the bytes of an entry, or some figure above the ceiling. */
  long measure(Object key, @Nullable Object value, long ceiling) {
    reach(key, value);
    int roots = size;
    while (next < size && bytes <= ceiling) {
      if (size >= MOST) {
        sizer.complainOfSize(value != null ? value.getClass() : key.getClass());
        return 2 * bytes;
      }
      if (size >= EXACT) {
        sample().thin(met, next, size);
      }
      int place = next++;
      if (sample == null || sample.begin(place)) {
        long before = bytes;
        int firstPart = size;
        take(place < roots, met[place]);
        if (lesson != null && place >= roots && bytes > before) {
          lesson.meet(met[place], place, firstPart, size);
        }
      }
    }
    return sample == null ? bytes : bytes + sample.unseenBytes();
  }

  /** A key or a value is the entry's own, however many entries have it. */
  private void take(boolean root, Object object) {
    if (object instanceof String text) {
      if (root || !sharing.has(text)) {
        count(Layout.of(text));
      }
      return;
    }
    if (isCachedBox(object)) {
      return;
    }
    Shape shape = Shape.of(object.getClass());
    if (shape.isConstant(object) || (!root && (shape.isBoundary || sharing.has(object, shape)))) {
      return;
    }
    try {
      shape.show(object, this);
    } catch (RuntimeException changedMeanwhile) {
      // Another thread is changing a collection. What has been seen of it will do.
    }
  }

  private static boolean isCachedBox(Object object) {
    if (object instanceof Long number) {
      return number >= -128 && number <= 127;
    }
    if (object instanceof Integer number) {
      return number >= -128 && number <= 127;
    }
    return object instanceof Byte
        || (object instanceof Short number && number >= -128 && number <= 127)
        || (object instanceof Character letter && letter <= 127);
  }

  /** Adds bytes that belong to the object which is being counted. */
  void count(long more) {
    bytes += more;
    if (sample != null) {
      sample.count(more);
    }
  }

  /** Adds a guess for fields that cannot be read. */
  void guess(Class<?> type, int fields) {
    sizer.complainOfClosed(type);
    count((long) fields * GUESS);
  }

  void reach(@Nullable Object one, @Nullable Object other) {
    reach(one);
    reach(other);
  }

  /** Notes an object to be counted, unless it has been met. */
  void reach(@Nullable Object object) {
    if (object == null) {
      return;
    }
    int place = size < MOST_COMPARED ? compare(object) : lookUp(object);
    if (place < 0) {
      append(object);
    } else if (sample != null && place >= next) {
      sample.meetAgain(place);
    }
  }

  /** Announces the parts of a collection, which then go to {@link #offer}. */
  void expect(long parts) {
    if (size + parts > EXACT) {
      sample().expect(parts);
    }
  }

  /** Takes an element, or a key with its value. */
  void offer(@Nullable Object one, @Nullable Object other) {
    if (sample == null || sample.takesPart()) {
      reach(one, other);
    }
  }

  private Sample sample() {
    if (sample == null) {
      sample = new Sample(met.length, size - next);
    }
    return sample;
  }

  private void append(Object object) {
    if (size == met.length) {
      met = Arrays.copyOf(met, size < EXACT ? 2 * size : size + size / 4);
    }
    if (sample != null) {
      sample.add(size);
    }
    met[size++] = object;
  }

  @SuppressWarnings("ReferenceEquality")
  private int compare(Object object) {
    for (int place = 0; place < size; place++) {
      if (met[place] == object) {
        return place;
      }
    }
    return -1;
  }

  /** Returns an object's place; or else -1, having listed it at the place that comes next. */
  private int lookUp(Object object) {
    if (places == null || size >= places.length * 3L / 5) {
      places = new int[4 * Integer.highestOneBit(size + size / 2)];
      for (int place = 0; place < size; place++) {
        listUnlessMet(met[place], place);
      }
    }
    return listUnlessMet(object, size);
  }

  @SuppressWarnings("ReferenceEquality")
  private int listUnlessMet(Object object, int place) {
    int[] table = requireNonNull(places);
    int mask = table.length - 1;
    int slot = System.identityHashCode(object) & mask;
    for (; table[slot] != 0; slot = (slot + 1) & mask) {
      if (met[table[slot] - 1] == object) {
        return table[slot] - 1;
      }
    }
    table[slot] = place + 1;
    return -1;
  }
}
