package dev.larder.internal.tier;

import dev.larder.jcache.LarderConfiguration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/** The tiers there are. */
public enum TierKind {
  OFF_HEAP("offheap", "off-heap-size", given -> given.getOffHeapSize().isPresent()),
  DISK("disk", "disk-directory", given -> given.getDiskDirectory().isPresent()),
  REDIS("redis", "redis-uri", given -> given.getRedisUri().isPresent());

  /** The last part of the names of its artifact and its package. */
  public final String id;

  /** The setting that asks for it. */
  public final String setting;

  @SuppressWarnings("ImmutableEnumChecker") // it has no state
  private final Predicate<LarderConfiguration<?, ?>> isAskedFor;

  TierKind(String id, String setting, Predicate<LarderConfiguration<?, ?>> isAskedFor) {
    this.id = id;
    this.setting = setting;
    this.isAskedFor = isAskedFor;
  }

  /** Returns those that a configuration asks for. More than one is a mistake. */
  public static List<TierKind> of(LarderConfiguration<?, ?> configuration) {
    return Arrays.stream(values()).filter(kind -> kind.isAskedFor.test(configuration)).toList();
  }

  /** Returns what to do where it is not installed. */
  public String advice() {
    return "add dev.larder:larder-" + id + " to the class path";
  }
}
