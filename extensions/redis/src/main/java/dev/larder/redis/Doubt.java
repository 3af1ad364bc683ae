package dev.larder.redis;

import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.Address;
import dev.larder.redis.link.Session;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which records at one address may be out of date. Two doubts are never equal. */
final class Doubt {
  private final boolean any;
  private final Set<Long> versions;

  /** At any server but this one, a version below {@link #before} is out of date too. */
  private final @Nullable Address writtenTo;

  private final long before;

  private Doubt(boolean any, Set<Long> versions, @Nullable Address writtenTo, long before) {
    this.any = any;
    this.versions = versions;
    this.writtenTo = writtenTo;
    this.before = before;
  }

  static Doubt ofAny() {
    return new Doubt(true, Set.of(), null, Long.MIN_VALUE);
  }

  static Doubt of(long version) {
    return new Doubt(false, Set.of(version), null, Long.MIN_VALUE);
  }

  /** Doubts what some writes have replaced, and elsewhere whatever is older than the last. */
  static Doubt ofReplaced(Set<Long> versions, Address writtenTo, long before) {
    return new Doubt(false, versions, writtenTo, before);
  }

  /** Returns a doubt of all that this one or a later one doubts. */
  Doubt or(Doubt later) {
    if (any || later.any) {
      return ofAny();
    }
    Set<Long> both = new HashSet<>(versions);
    both.addAll(later.versions);
    Doubt last = later.writtenTo != null ? later : this;
    return new Doubt(false, both, last.writtenTo, last.before);
  }

  static boolean condemns(@Nullable Doubt doubt, byte[] record, Session foundAt) {
    return doubt != null && doubt.condemns(Records.versionOf(record), foundAt.address);
  }

  boolean condemnsAny() {
    return any;
  }

  boolean condemns(long version, Address foundAt) {
    return any
        || (version != Slot.NO_VERSION
            && (versions.contains(version) || (version < before && !foundAt.equals(writtenTo))));
  }
}
