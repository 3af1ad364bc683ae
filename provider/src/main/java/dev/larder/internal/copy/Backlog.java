package dev.larder.internal.copy;

import java.io.ObjectInputValidation;
import java.util.ArrayDeque;
import java.util.ArrayList;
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

  private record Review(int place, Refill refill) {}

  private record Validation(int priority, ObjectInputValidation callback) {}

  private final Deque<Postponed> postponed = new ArrayDeque<>();
  private final List<Chore> links = new ArrayList<>();
  private final List<Review> reviews = new ArrayList<>();
  private final List<Validation> validations = new ArrayList<>();
  private int lastGap = -1;
  private boolean settling;

  void postpone(int place, Chore rest) {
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

  /**
   * Does the postponed work. A call from within that work does only its own object's share, or a
   * wide graph would nest one call for each of its objects.
   */
  void settle(int place) throws Exception {
    boolean nested = settling;
    settling = true;
    boolean worked = false;
    while (!postponed.isEmpty() && (!nested || postponed.getLast().place() > place)) {
      postponed.removeLast().rest().run();
      worked = true;
    }
    settling = nested;
    if (worked) {
      reviewsWithin(place).forEach(review -> review.refill().tryToMend());
    }
  }

  private List<Review> reviewsWithin(int place) {
    int first = reviews.size();
    while (first > 0 && reviews.get(first - 1).place() > place) {
      first--;
    }
    return reviews.subList(first, reviews.size());
  }

  void finish() throws Exception {
    settle(Integer.MAX_VALUE);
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
