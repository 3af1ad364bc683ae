package dev.larder.internal.eviction;

import static dev.larder.internal.eviction.Pace.TICKS_PER_TURNOVER;

/**
 * Learns from one segment's misses how the cache should be divided, and tells {@link Pace}.
 *
 * <p>A miss of a key that has only just left is a <em>vote</em> for the queue that lost it, whether
 * or not the key is ever put again. Readers vote without a lock, and a lost vote is harmless. The
 * next insertion counts them.
 */
final class Tuner {
  /** Main's votes count for a little more, since an entry kept there tends to hit again. */
  private static final double MAIN_BIAS = 1.4;

  /** A handicap can cost an entry that is in use, so it is given up sooner than it is taken on. */
  private static final int READ_BIAS = 16;

  /** Ages are whole ticks, so a key that needed just the whole cache may seem to need more. */
  private static final int LEEWAY = 2;

  /** Past this many misses with no insertion, readers stop writing: there is nothing to decide. */
  private static final int MOST_MISSES = 4096;

  private final Pace pace;

  // The votes since the last count.
  private int misses;
  private int forWindow;
  private int forMain;
  private int forHandicap;

  /** The tick at which the queues were last observed. */
  private int observedAt = -1;

  /** The ticks for which main's victim has lain idle. */
  private int idleInMain;

  /** How much of the window, in 32nds of the cache, goes to entries that reads have kept longer. */
  private int renewed;

  /** A moving mean of the recent votes, from -1 for main to 1 for the window. */
  private double trend;

  // The changes that are yet to be reported, in weight.
  private double growth;
  private double handicap;

  Tuner(Pace pace) {
    this.pace = pace;
  }

  boolean isListening() {
    return misses < MOST_MISSES;
  }

  /** Learns from a miss of a key that the history has a record of. Needs no lock. */
  void missed(int record, History.Blame blame) {
    misses++;
    int age = History.age(record, pace.tick());
    boolean pushed = History.wasPushed(record);
    if (blame == History.Blame.MAIN) {
      forMain++;
    } else if (blame == History.Blame.WINDOW) {
      forWindow++;
    }
    if (History.wasRead(record)) {
      if (age < TICKS_PER_TURNOVER) {
        forHandicap -= READ_BIAS;
      }
    } else if (pushed && blame == History.Blame.WINDOW) {
      forHandicap++;
    }

    // The keys of a loop come back soon too, but no sooner than those that main has.
    if (age < TICKS_PER_TURNOVER && (pushed || Marks.isWellShortOf(age, idleInMain))) {
      int needed = age + 1 + renewed;
      if (needed > 0 && needed <= TICKS_PER_TURNOVER + LEEWAY) {
        pace.farMisses().noteMiss(Math.min(needed, TICKS_PER_TURNOVER), pushed);
      }
    }
  }

  /** Notes how the queues stand at an eviction: two ages in ticks, and the window's weight. */
  void observe(int idleInMain, int waitedInWindow, long window) {
    observedAt = pace.tick();
    this.idleInMain = idleInMain;
    renewed = pace.ticksToInsert(window) - waitedInWindow;
  }

  boolean hasObserved(int tick) {
    return observedAt == tick;
  }

  boolean hasMisses() {
    return misses != 0;
  }

  /** Turns the votes into changes, each vote being worth one entry of this weight. */
  void count(double weight) {
    // Votes that keep falling on one side mean that the traffic has changed.
    double lead = forWindow - forMain;
    trend += (Math.signum(lead) - trend) * Math.min(1, Math.abs(lead) / 10);
    double haste = trend * Math.signum(lead) > 0.5 ? 4 : 1;
    growth += limited((forWindow - MAIN_BIAS * forMain) * haste * weight);
    handicap += limited(forHandicap * weight);
    misses = 0;
    forWindow = 0;
    forMain = 0;
    forHandicap = 0;
  }

  private double limited(double step) {
    double longest = Math.max(1, pace.segmentCapacity() / 8.0);
    return Math.max(-longest, Math.min(longest, step));
  }

  /** Passes the changes on. That is contended, so it is not done for each insertion. */
  void report() {
    pace.adjust((long) growth, (long) handicap);
    growth %= 1;
    handicap %= 1;
  }
}
