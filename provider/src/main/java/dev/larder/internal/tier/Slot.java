package dev.larder.internal.tier;

import org.jspecify.annotations.Nullable;

/** One entry on its way to or from a {@link Tier}. Confined to one thread. */
public final class Slot {
  /** The deadline of an entry that does not expire. */
  public static final long NEVER = Long.MAX_VALUE;

  /** In place of a {@linkplain Records#versionOf version}, where there is no record. */
  public static final long NO_VERSION = Long.MIN_VALUE;

  /** What a tier keeps between its looks at a busy key. */
  public interface Waiting {}

  /** Well-formed text of at most {@link Addresses#LONGEST} characters. */
  public final String address;

  /** What was read, or is to be written. Null is absence. */
  public byte @Nullable [] record;

  /** In nanoseconds since the epoch, on the clock of {@link Tier.Owner#now}. */
  public long deadline = NEVER;

  /** A shared tier's token, while this slot holds the right to write. */
  public @Nullable String lease;

  /** Whether another node's lease stood in the way of {@link Tier#reserve}. */
  public boolean busy;

  public @Nullable Waiting waiting;

  /**
   * Whether a load has found nothing: after {@link Tier#reserve}, the one that was waited for; and
   * for {@link Tier#release}, the slot's own. After {@link Tier#write}, whether the entry to delete
   * had gone since it was read.
   */
  public boolean absent;

  /** The version of the record that was read, which stays when {@link #record} is replaced. */
  public long version = NO_VERSION;

  /**
   * False if the heap is to get no copy: the tier would not hear of another node's change, or finds
   * the entry too cold to be worth one.
   */
  public boolean copyable = true;

  /** Whether {@link Tier#write} is known to have taken effect. */
  public boolean written;

  /** How long its caller has already waited for this node's other threads, in nanoseconds. */
  public long waited;

  /** What is known of the key, if it was given and its address is hashed. */
  @Nullable Place place;

  // For Detours: the slot of the key's own address, and where the home was last seen to point.
  @Nullable Slot own;
  @Nullable String target;

  public Slot(String address) {
    this.address = address;
  }
}
