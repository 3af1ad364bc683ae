package dev.larder.jcache;

import java.io.Serializable;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The part of a {@link LarderConfiguration} that concerns its tier. */
final class TierOptions implements Serializable, Cloneable {
  private static final long serialVersionUID = 1;

  /** One instance, so that a timeout which was never set differs from one that is set to this. */
  private static final Duration UNSET_TIMEOUT = Duration.ofSeconds(2);

  long offHeapSize;
  @Nullable String diskDirectory;
  long diskSize = Long.MAX_VALUE;
  long diskEntries = Long.MAX_VALUE;
  boolean diskPersistent;
  @Nullable String redisUri;
  String redisPrefix = "larder:";
  Duration redisTimeout = UNSET_TIMEOUT;
  @Nullable RedisCredentials redisCredentials;
  @Nullable String allowedClasses;

  TierOptions copy() {
    try {
      return (TierOptions) super.clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  List<@Nullable Object> values() {
    return Arrays.asList(
        offHeapSize,
        diskDirectory,
        diskSize,
        diskEntries,
        diskPersistent,
        redisUri,
        redisPrefix,
        redisTimeout,
        redisCredentials,
        allowedClasses);
  }
}
