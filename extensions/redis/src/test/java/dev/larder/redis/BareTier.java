package dev.larder.redis;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.AllowedClasses;
import dev.larder.internal.tier.AsyncTier;
import dev.larder.internal.tier.Chains;
import dev.larder.internal.tier.HomedTier;
import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.jcache.LarderConfiguration;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A node's tier as the engine gets it, with no cache in front. */
final class BareTier implements Tier.Owner, AutoCloseable {
  final Records<Object, Object> records =
      new Records<>(
          "cache",
          new AllowedClasses("dev.larder.**,java.net.*"),
          getClass().getClassLoader(),
          null,
          key -> true,
          value -> true);
  final Tier tier;
  final AsyncTier async;

  private final long origin =
      TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis()) - System.nanoTime();

  BareTier(String uri) {
    this(uri, Duration.ofSeconds(2));
  }

  BareTier(String uri, Duration timeout) {
    var configuration = new LarderConfiguration<Object, Object>();
    configuration.setRedisUri(uri);
    configuration.setRedisTimeout(timeout);
    tier =
        new HomedTier(owner -> new RedisTier("cache", configuration, this, owner), records, this);
    async = requireNonNull(tier.async());
  }

  /** Returns a future's value, or throws its failure as a blocking call would. */
  static <T> T await(CompletableFuture<T> future) {
    return Chains.result(future.copy().orTimeout(90, TimeUnit.SECONDS));
  }

  static Throwable failureOf(CompletableFuture<?> future) {
    return catchThrowable(() -> await(future));
  }

  static List<CompletableFuture<?>> startAll(int count, IntFunction<CompletableFuture<?>> call) {
    return IntStream.range(0, count).mapToObj(call).toList();
  }

  static List<Slot> slots(int count) {
    return IntStream.range(0, count).mapToObj(Addresses::slotOf).toList();
  }

  Slot fill(Slot slot, Object key, Object value) {
    slot.record = records.write(key, value, 0);
    Records.seal(slot.record, slot.address, now(), /* ownLifetime= */ false);
    return slot;
  }

  CompletableFuture<?> put(Object key, Object value) {
    Slot slot = fill(Addresses.slotOf(key), key, value);
    return async.write(List.of(slot)).thenRun(() -> assertThat(slot.written).isTrue());
  }

  Slot read(Object key) {
    Slot slot = Addresses.slotOf(key);
    await(async.read(List.of(slot)));
    return slot;
  }

  Object get(Object key) {
    Slot slot = read(key);
    return slot.record == null ? null : records.valueOf(slot);
  }

  Slot lock(Object key) {
    Slot slot = Addresses.slotOf(key);
    await(async.lock(List.of(slot)));
    return slot;
  }

  @Override
  public long now() {
    return origin + System.nanoTime();
  }

  @Override
  public boolean isOnHeap(String address) {
    return false;
  }

  @Override
  public boolean keepsCopies() {
    return true;
  }

  @Override
  public void invalidate(String address) {}

  @Override
  public void invalidateAll() {}

  @Override
  public void evicted(String address) {}

  @Override
  public void close() {
    tier.close(/* destroy= */ false);
  }
}
