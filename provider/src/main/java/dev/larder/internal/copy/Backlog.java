package dev.larder.internal.copy;

import java.io.ObjectInputValidation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/**
 * What a copy has left for later, because of depth or of a cycle. Work is filed under the place of
 * its object; all that lies within an object has a greater place, and is at the end of each list.
 */
final class Backlog {
  /** A key's hash can depend on a container that is itself mended in the round before. */
  private static final int ROUNDS = 3;

  /** A step of a copy. */
  @FunctionalInterface
  interface Chore {
    void run() throws Exception;
  }

  private record Postponed(int place, Chore rest) {}

  private record Meeting(int place, int end) {}

  private record Review(int place, Refill refill) {}

  private record Validation(int priority, ObjectInputValidation callback) {}

  private final Deque<Postponed> postponed = new ArrayDeque<>();
  private final Deque<Meeting> meetings = new ArrayDeque<>();
  private final BitSet shownUnsettled = new BitSet();
  private final List<Chore> links = new ArrayList<>();
  private final List<Review> reviews = new ArrayList<>();
  private final List<Validation> validations = new ArrayList<>();
  private int lastGap = -1;
  private boolean hasPostponed;

  void postpone(int place, Chore rest) {
    hasPostponed = true;
    postponed.add(new Postponed(place, rest));
  }

  /** Takes the setting of a field that closes a cycle. */
  void link(Chore setter) {
    links.add(setter);
  }

  void review(int place, Refill refill) {
    reviews.add(new Review(place, refill));
    if (!refill.isWhole()) {
      lastGap = Math.max(lastGap, place);
    }
  }

  void validate(ObjectInputValidation callback, int priority) {
    validations.add(0, new Validation(priority, callback));
  }

  boolean hasGapsWithin(int place) {
    return lastGap > place
        && reviewsWithin(place).stream().anyMatch(review -> !review.refill().isWhole());
  }

  /** Hears that the object at a place was met again, when the next free place was {@code end}. */
  void meet(int place, int end) {
    if (hasPostponed) {
      meetings.add(new Meeting(place, end));
    }
  }

  /**
   * Does the work postponed within an object. Other work must wait, since it could lead to this
   * object while it is unfinished.
   */
  void settle(int place) throws Exception {
    boolean worked = false;
    while (!postponed.isEmpty() && postponed.getLast().place() >= place) {
      postponed.removeLast().rest().run();
      worked = true;
    }
    if (worked) {
      reviewsWithin(place).forEach(review -> review.refill().tryToMend());
    }
    while (!meetings.isEmpty() && meetings.getLast().end() > place) {
      int met = meetings.removeLast().place();
      if (met < place) {
        shownUnsettled.set(met);
      }
    }
  }

  /** Whether {@link #settle} was asked for one of these places and could not vouch for it. */
  boolean showedAnyOf(BitSet places) {
    return shownUnsettled.intersects(places);
  }

  boolean hasPostponed() {
    return hasPostponed;
  }

  boolean hasWorkLeft() {
    return !postponed.isEmpty();
  }

  /** Whether a cycle has needed help that serialization would not give. */
  boolean hasRepairs() {
    return !links.isEmpty() || !reviews.isEmpty();
  }

  int reviewCount() {
    return reviews.size();
  }

  void tryToMend(int from, int to) {
    reviews.subList(from, to).forEach(review -> review.refill().tryToMend());
  }

  private List<Review> reviewsWithin(int place) {
    int first = reviews.size();
    while (first > 0 && reviews.get(first - 1).place() > place) {
      first--;
    }
    return reviews.subList(first, reviews.size());
  }

  void finish() throws Exception {
    settle(-1);
    for (Chore setter : links) {
      setter.run();
    }
    boolean changed = true;
    for (int round = 1; changed && round <= ROUNDS; round++) {
      changed = false;
      for (Review review : reviews) {
        changed |= round < ROUNDS ? review.refill().tryToMend() : review.refill().mend();
      }
    }
    validations.sort(Comparator.comparingInt(Validation::priority).reversed());
    for (Validation validation : validations) {
      validation.callback().validateObject();
    }
  }
}
