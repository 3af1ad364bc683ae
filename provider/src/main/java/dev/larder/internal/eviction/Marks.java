package dev.larder.internal.eviction;

import dev.larder.internal.node.Node;

/**
 * What the adaptive policy knows of a node: {@code last}, the tick of its last use; and in {@code
 * usage}, its <em>gap</em> (the ticks between its last two uses) and its <em>credit</em> (how many
 * sweeps it survives unused).
 *
 * <p>Ticks have 15 bits and ages are taken modulo that. A node left alone for 1,024 turnovers of
 * the cache therefore looks young for a while, which delays its eviction and harms nothing else.
 */
public final class Marks {
  static final int UNKNOWN_GAP = Integer.MAX_VALUE;

  static final int TICK_MASK = 0x7fff;

  /** Set in {@code last} while there is credit, so that one comparison tells a hit all it needs. */
  static final int MARKED = 0x8000;

  private static final int CREDIT_BITS = 2;
  private static final int CREDIT_MASK = 3;

  // In place of a gap that is not known: read in several ticks, read in one, pushed and not yet
  // read, or just not yet read.
  private static final int READ_CODE = 60;
  private static final int ONCE_CODE = 61;
  private static final int PUSHED_CODE = 62;
  private static final int UNREAD_CODE = 63;

  /** Uses within one span of 2^3 ticks are a burst, and count once. */
  private static final int SPAN_BITS = 3;

  static final int SPAN = 1 << SPAN_BITS;

  /**
   * Main's hits are counted in memory that all readers share, so only those of one key in this many
   * are.
   */
  private static final int SAMPLE = 8;

  private Marks() {}

  /** Notes a use. Needs no lock, and writes nothing to a node that is already marked. */
  public static void use(Node node, Pace pace) {
    char stamp = pace.stamp();
    if (node.last != stamp) {
      mark(node, stamp & TICK_MASK, pace);
    }
  }

  private static void mark(Node node, int tick, Pace pace) {
    int last = node.last & TICK_MASK;
    int usage = node.usage;
    boolean inMain = !node.isInWindow();
    boolean sampled = (node.hash >>> 16) % SAMPLE == 0;
    // A write takes the node from other processors, and this one is several sweeps from eviction.
    // Beside a large window, though, main is swept fast and its ages have to be exact.
    if (inMain
        && !sampled
        && pace.isWindowSmall()
        && (usage & CREDIT_MASK) == CREDIT_MASK
        && ticksBetween(last, tick) < Pace.TICKS_PER_TURNOVER) {
      return;
    }
    int credit = Math.max(1, usage & CREDIT_MASK);
    int code = (usage & 0xff) >>> CREDIT_BITS;
    if (last >>> SPAN_BITS != tick >>> SPAN_BITS) {
      int gap = ticksBetween(last, tick);
      if (inMain && sampled) {
        pace.noteHitsInMain(gap, SAMPLE);
      }
      // An entry is pushed in order to be read, so its first read is no sign of another.
      if (code != PUSHED_CODE) {
        code = encode(gap);
        credit = Math.min(CREDIT_MASK, credit + 1);
      }
    }
    code = code > ONCE_CODE ? ONCE_CODE : Math.min(code, READ_CODE);
    node.usage = (byte) ((code << CREDIT_BITS) | credit);
    node.last = (char) (tick | MARKED);
  }

  static void start(Node node, int tick, int gap) {
    node.last = (char) tick;
    int code = gap != UNKNOWN_GAP ? encode(gap) : node.wasPushed() ? PUSHED_CODE : UNREAD_CODE;
    node.usage = (byte) (code << CREDIT_BITS);
  }

  /** Whether the key has been used more than once, in this stay or an earlier one. */
  static boolean wasRead(Node node) {
    return codeOf(node) <= ONCE_CODE;
  }

  static boolean wasReadOnce(Node node) {
    return codeOf(node) == ONCE_CODE;
  }

  static boolean hasGap(Node node) {
    return codeOf(node) < READ_CODE;
  }

  private static int codeOf(Node node) {
    return (node.usage & 0xff) >>> CREDIT_BITS;
  }

  static int credit(Node node) {
    return node.usage & CREDIT_MASK;
  }

  static void setCredit(Node node, int credit) {
    node.usage = (byte) ((node.usage & ~CREDIT_MASK) | credit);
    if (credit == 0) {
      node.last = (char) (node.last & TICK_MASK);
    }
  }

  /** Any bits above the tick's are ignored. */
  static int ticksBetween(int earlier, int later) {
    return (later - earlier) & TICK_MASK;
  }

  /** The test of admission: whether a node's gap is well short of another's idle time. */
  static boolean isReusedWithin(Node node, int idleTicks) {
    return isWellShortOf(gap(node), idleTicks);
  }

  static boolean isWellShortOf(int gap, int idleTicks) {
    return 5L * gap < 4L * idleTicks;
  }

  private static int gap(Node node) {
    int code = codeOf(node);
    if (code >= READ_CODE) {
      return UNKNOWN_GAP;
    }
    // The middle of the range that the code stands for.
    return code < 8 ? code : (9 + 2 * (code & 3)) << ((code >>> 2) - 2);
  }

  /** Exact below 8, then four steps to each doubling. */
  private static int encode(int gap) {
    if (gap < 8) {
      return gap;
    }
    int dropped = 29 - Integer.numberOfLeadingZeros(gap);
    return 4 * dropped + (gap >>> dropped);
  }
}
