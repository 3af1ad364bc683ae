package dev.larder.internal.engine.mutation;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.expiry.Lifetimes;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Every put, replace and remove: a value known in advance, or its absence, and a condition. */
public final class Write<K, V> extends Mutation<K, V> {
  private enum Condition {
    ALWAYS,
    ABSENT,
    PRESENT,
    EQUAL,
    SAME
  }

  private Condition condition = Condition.ALWAYS;
  private @Nullable Object expected;
  private boolean touchOnRefusal;
  private boolean takesValue;

  private Write(K key, @Nullable V value) {
    super(key);
    this.value = value;
  }

  public static <K, V> Write<K, V> put(K key, V value) {
    return new Write<>(key, value);
  }

  public static <K, V> Write<K, V> removal(K key) {
    return new Write<>(key, null);
  }

  public Write<K, V> ifAbsent() {
    condition = Condition.ABSENT;
    return this;
  }

  public Write<K, V> ifPresent() {
    condition = Condition.PRESENT;
    return this;
  }

  public Write<K, V> ifEqualTo(Object expectedValue) {
    condition = Condition.EQUAL;
    expected = expectedValue;
    return this;
  }

  public Write<K, V> ifSameAs(Object expectedValue) {
    ifEqualTo(expectedValue);
    condition = Condition.SAME;
    return this;
  }

  /** If the condition fails on a present entry, that counts as a read of it. */
  public Write<K, V> orTouch() {
    touchOnRefusal = true;
    return this;
  }

  /** Says that the caller wants the value that was there, though no lookup is counted. */
  public Write<K, V> takingValue() {
    takesValue = true;
    return this;
  }

  /** Counts a hit or a miss. */
  public Write<K, V> asLookup() {
    countAsLookup();
    return this;
  }

  /** Gives the value a lifetime of its own, in place of the cache's. */
  public Write<K, V> livingFor(Duration duration) {
    if (requireNonNull(duration, "lifetime").isNegative()) {
      throw new IllegalArgumentException("A lifetime cannot be negative: " + duration);
    }
    lifetime = Lifetimes.nanos(duration);
    ownLifetime = true;
    return this;
  }

  @Override
  protected boolean isPlain() {
    return condition != Condition.EQUAL;
  }

  @Override
  public boolean isUnconditionalPut() {
    return condition == Condition.ALWAYS && value != null;
  }

  @Override
  public boolean mayReplace() {
    return condition != Condition.ABSENT;
  }

  @Override
  public boolean asksForValue() {
    return condition != Condition.ALWAYS || lookup || takesValue;
  }

  @Override
  protected void decide(@Nullable V current) {
    if (!holds(current)) {
      if (touchOnRefusal) {
        touch();
      }
    } else if (value != null) {
      store(value);
    } else {
      delete();
    }
  }

  private boolean holds(@Nullable V current) {
    return switch (condition) {
      case ALWAYS -> true;
      case ABSENT -> current == null && !unreadable;
      case PRESENT -> current != null || unreadable;
      case SAME -> current == expected;
      case EQUAL -> current != null && Objects.equals(expected, current);
    };
  }
}
