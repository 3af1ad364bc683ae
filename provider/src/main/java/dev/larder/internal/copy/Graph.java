package dev.larder.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One attempt at a copy. It copies each object once, which keeps cycles and sharing. */
final class Graph {
  /** What {@link #copyUnlessAwaited} returns for an object whose copy is yet to be made. */
  static final Object AWAITED = new Object();

  private static final Object NULL = new Object();

  /** A search of so few originals is cheaper than giving each an identity hash. */
  private static final int MOST_SEARCHED = 24;

  /** Below this, plain objects are filled from a list, so that a chain needs no stack. */
  private static final int DEEPEST = 256;

  final PlanFinder plans;
  final Hints hints;

  /** Each original, followed by its copy once there is one. An index of an original is a place. */
  private @Nullable Object[] pairs = new Object[16];

  private @Nullable IdentityHashMap<Object, Integer> places;

  /** The places whose copy was made from within a cycle, ahead of the call that set out to. */
  private @Nullable BitSet overtaken;

  /** The places whose copy has been {@link Frozen}. */
  private @Nullable BitSet frozen;

  /** The places whose copy led to something postponed or met again, and so may be unfinished. */
  private @Nullable BitSet doubtful;

  private @Nullable OpenWriter writer;
  private @Nullable Backlog backlog;
  private @Nullable BlindSpots blindSpots;
  private @Nullable Hints betterHints;
  private int end;
  private int current;
  private int depth;
  private int doubts;
  private int endAtLastMeeting;

  Graph(PlanFinder plans, Hints hints) {
    this.plans = plans;
    this.hints = hints;
  }

  /** Returns the finished copy, which is void if there are {@link #betterHints}. */
  @Nullable Object copyRoot(Object root, Plan plan) throws Exception {
    Object copy;
    try {
      copy = copyFirst(root, root, plan);
      if (backlog != null) {
        backlog.finish();
      }
    } catch (Exception failure) {
      if (backlog != null && backlog.hasPostponed()) {
        // A hook may have tripped over something postponed.
        retryWith(hints.keepingOrder());
      }
      throw failure;
    }
    if (backlog != null && doubtful != null && backlog.showedAnyOf(doubtful)) {
      retryWith(hints.keepingOrder());
    }
    require(depth == 0, "a hook caught the failure to copy a part");
    if (blindSpots != null && hints.aliases() == null && betterHints == null) {
      Aliases aliases = blindSpots.findAliases(originals(), backlog == null);
      betterHints = aliases == null ? null : hints.with(aliases);
    }
    return copy;
  }

  @Nullable Object copy(@Nullable Object original) throws Exception {
    return copy(original, /* mayWait= */ false);
  }

  /** As {@link #copy}, for a caller that can come back for the copy at the end. */
  @Nullable Object copyUnlessAwaited(@Nullable Object original) throws Exception {
    return copy(original, /* mayWait= */ true);
  }

  /** Returns a copy that no other reference to the original will lead to. */
  @Nullable Object copyUnshared(@Nullable Object original) throws Exception {
    return original == null
        ? null
        : copyFirst(new Object(), original, plans.of(original.getClass()));
  }

  private @Nullable Object copy(@Nullable Object original, boolean mayWait) throws Exception {
    if (original == null || Immutables.isCommon(original)) {
      return original;
    }
    Plan plan = plans.of(original.getClass());
    if (plan == Plan.SHARE) {
      return original;
    }
    int place = placeOf(original);
    return place < 0 ? copyFirst(original, original, plan) : copyAgain(place, plan, mayWait);
  }

  private @Nullable Object copyFirst(Object key, Object original, Plan plan) throws Exception {
    int outer = current;
    int place = add(key);
    current = place;
    depth++;
    int doubtsBefore = doubts;
    Object copy = plan.copy(original, this);
    depth--;
    current = outer;
    if (doubts != doubtsBefore) {
      doubt(place);
    }
    return record(place, copy);
  }

  private void doubt(int place) {
    if (doubtful == null) {
      doubtful = new BitSet();
    }
    doubtful.set(place);
  }

  private @Nullable Object copyAgain(int place, Plan plan, boolean mayWait) throws Exception {
    doubts++;
    endAtLastMeeting = end;
    if (backlog != null) {
      backlog.meet(place, end);
    }
    if (writer != null) {
      writer.meet(place);
    }
    if (frozen != null && frozen.get(place)) {
      retryWith(hints.thawing());
    }
    if (pairs[place + 1] != null) {
      return copyAt(place);
    }
    if (mayWait && plan.isAwaited()) {
      return AWAITED;
    }
    int outer = current;
    current = place;
    depth++;
    Object copy = record(place, plan.copyInCycle(requireNonNull(pairs[place]), this));
    depth--;
    current = outer;
    if (overtaken == null) {
      overtaken = new BitSet();
    }
    overtaken.set(place);
    return copy;
  }

  private @Nullable Object record(int place, @Nullable Object copy) {
    if (overtaken != null && overtaken.get(place)) {
      return copyAt(place);
    }
    pairs[place + 1] = copy == null ? NULL : copy;
    return copy;
  }

  private @Nullable Object copyAt(int place) {
    return pairs[place + 1] == NULL ? null : pairs[place + 1];
  }

  /** Replaces each element with its copy, and returns whether any differs. */
  boolean copyInPlace(@Nullable Object[] elements) throws Exception {
    boolean changed = false;
    for (int index = 0; index < elements.length; index++) {
      Object copy = copy(elements[index], /* mayWait= */ false);
      if (copy != elements[index]) {
        elements[index] = copy;
        changed = true;
      }
    }
    return changed;
  }

  /** As {@link #copy}, for what an unmodifiable wrapper wraps, which may come back frozen. */
  @Nullable Object copyReadOnly(Object backing) throws Exception {
    int place = end;
    int doubtsBefore = doubts;
    Object copy = copy(backing);
    // Only what is new, and has led to nothing else, is finished and has no other reference yet.
    boolean alone = end == place + 2 && pairs[place] == backing && doubts == doubtsBefore;
    Object marked =
        alone && copy != null && hints.toKeep() && !hints.thawed() ? Frozen.mark(copy, this) : null;
    if (marked == null) {
      return copy;
    }
    if (frozen == null) {
      frozen = new BitSet();
    }
    frozen.set(place);
    return marked;
  }

  /** Whether an object is its own copy. */
  boolean shares(@Nullable Object object) {
    return object == null
        || Immutables.isCommon(object)
        || plans.of(object.getClass()) == Plan.SHARE;
  }

  /** Records the copy of the object at hand, before its contents are copied. */
  <T> T started(T copy) {
    if (pairs[current + 1] == null) {
      pairs[current + 1] = copy;
    }
    return copy;
  }

  /** Returns a count that grows whenever a copy that may be unfinished is handed out. */
  int doubts() {
    return doubts;
  }

  boolean isDeep() {
    return depth > DEEPEST && !hints.keepsOrder();
  }

  /** Leaves the rest of the object at hand until the stack has unwound, or {@link #settle}. */
  void postpone(Backlog.Chore rest) {
    doubts++;
    backlog().postpone(current, rest);
  }

  /** Finishes what was postponed. Call it before a user's code is shown the copied contents. */
  void settle() throws Exception {
    catchUp();
    // A stream would have read part of such a writer by now, and the contents may lead to it.
    OpenWriter blank = writer != null && endAtLastMeeting > current ? writer.firstMet() : null;
    if (blank != null) {
      throw cycleThroughWriter(blank.original);
    }
  }

  /** Finishes what was postponed. Call it before a user's code can change the originals. */
  void catchUp() throws Exception {
    if (backlog != null) {
      backlog.settle(current);
    }
  }

  /** Hears that the object at hand, whose copy has been started, is about to write its parts. */
  void beginWriting(Object original) {
    writer = new OpenWriter(original, current, writer);
  }

  void endWriting() {
    writer = requireNonNull(writer).outer;
  }

  boolean hasWorkLeft() {
    return backlog != null && backlog.hasWorkLeft();
  }

  int reviewCount() {
    return backlog == null ? 0 : backlog.reviewCount();
  }

  /** Whether a cycle has needed help that serialization would not give. */
  boolean hasRepairs() {
    return overtaken != null || (backlog != null && backlog.hasRepairs());
  }

  /** Takes a container whose keys may be unfinished, to look at again when they are not. */
  void review(Refill refill) {
    backlog().review(current, refill);
  }

  /** Whether a container within the object at hand still lacks some of its contents. */
  boolean hasGaps() {
    return backlog != null && backlog.hasGapsWithin(current);
  }

  Backlog backlog() {
    if (backlog == null) {
      backlog = new Backlog();
    }
    return backlog;
  }

  BlindSpots blindSpots() {
    if (blindSpots == null) {
      blindSpots = new BlindSpots();
    }
    return blindSpots;
  }

  @Nullable Hints betterHints() {
    return betterHints;
  }

  /** Asks for another attempt, unless one has been asked for or it would be no different. */
  void retryWith(Hints better) {
    if (betterHints == null && better != hints) {
      betterHints = better;
    }
  }

  /** Returns what to throw when a cycle leads back to an object whose hook is still writing. */
  IOException cycleThroughWriter(Object host) {
    retryWith(hints.copyingOnRead(host));
    return new InvalidObjectException("a cycle leads to an object that has no copy yet");
  }

  /** Ends the attempt unless the condition holds. */
  static void require(boolean condition, String otherwise) throws InvalidObjectException {
    if (!condition) {
      throw new InvalidObjectException(otherwise);
    }
  }

  private List<Object> originals() {
    List<Object> originals = new ArrayList<>(end / 2);
    for (int place = 0; place < end; place += 2) {
      originals.add(requireNonNull(pairs[place]));
    }
    return originals;
  }

  private int placeOf(Object original) {
    if (places != null) {
      return places.getOrDefault(original, -1);
    }
    for (int place = 0; place < end; place += 2) {
      if (pairs[place] == original) {
        return place;
      }
    }
    return -1;
  }

  private int add(Object original) {
    if (end == pairs.length) {
      pairs = Arrays.copyOf(pairs, 3 * end);
    }
    if (end == 2 * MOST_SEARCHED) {
      places = new IdentityHashMap<>(4 * MOST_SEARCHED);
      for (int place = 0; place < end; place += 2) {
        places.put(pairs[place], place);
      }
    }
    if (places != null) {
      places.put(original, end);
    }
    pairs[end] = original;
    end += 2;
    return end - 2;
  }
}
