package dev.larder.internal.eviction;

import dev.larder.internal.node.Node;

/**
 * What the adaptive policy knows of a node: {@code last}, the tick of its last use; and in {@code
 * usage}, its <em>gap</em> (the ticks between its last two uses) and its <em>credit</em> (how many
 * sweeps it survives unused).
 *
 * <p>Ticks have 16 bits and ages are taken modulo that. A node left alone for 2,048 turnovers of
 * the cache therefore looks young for a while, which delays its eviction and harms nothing else.
 */
public final class Marks {
  static final int UNKNOWN_GAP = Integer.MAX_VALUE;

  private static final int CREDIT_BITS = 2;
  private static final int CREDIT_MASK = 3;
  private static final int UNKNOWN_CODE = 63;

  /** Uses within one span of 2^3 ticks are a burst, and count once. */
  private static final int SPAN_BITS = 3;

  private Marks() {}

  /** Notes a use. Needs no lock, and writes nothing to a node that is already marked. */
  public static void use(Node node, char tick) {
    if (node.last != tick || credit(node) == 0) {
      mark(node, tick);
    }
  }

  private static void mark(Node node, char tick) {
    char last = node.last;
    int usage = node.usage;
    int credit = Math.max(1, usage & CREDIT_MASK);
    if (last >>> SPAN_BITS != tick >>> SPAN_BITS) {
      usage = encode((char) (tick - last)) << CREDIT_BITS;
      credit = Math.min(CREDIT_MASK, credit + 1);
    }
    node.usage = (byte) ((usage & ~CREDIT_MASK) | credit);
    node.last = tick;
  }

  static void start(Node node, char tick, int gap) {
    node.last = tick;
    node.usage = (byte) ((gap == UNKNOWN_GAP ? UNKNOWN_CODE : encode(gap)) << CREDIT_BITS);
  }

  static int credit(Node node) {
    return node.usage & CREDIT_MASK;
  }

  static void setCredit(Node node, int credit) {
    node.usage = (byte) ((node.usage & ~CREDIT_MASK) | credit);
  }

  static int age(Node node, char tick) {
    return (char) (tick - node.last);
  }

  static int gap(Node node) {
    int code = (node.usage & 0xff) >>> CREDIT_BITS;
    if (code == UNKNOWN_CODE) {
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
