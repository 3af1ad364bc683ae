package dev.larder.internal.eviction;

/** The eviction policies. */
public enum Order {
  ADAPTIVE,
  LRU,
  LFU,
  FIFO;

  /** Returns the policy for one segment. */
  public Policy newPolicy(Pace pace) {
    return switch (this) {
      case ADAPTIVE -> new AdaptivePolicy(pace);
      case LRU -> new QueuePolicy(/* movesOnUse= */ true);
      case LFU -> new FrequencyPolicy();
      case FIFO -> new QueuePolicy(/* movesOnUse= */ false);
    };
  }
}
