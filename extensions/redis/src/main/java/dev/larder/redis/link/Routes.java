package dev.larder.redis.link;

import io.lettuce.core.cluster.SlotHash;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Which master has each key: one has all, or each has some of a cluster's slots. */
final class Routes {
  final boolean cluster;

  /** The masters that had keys at the survey. */
  final Set<Address> masters = new LinkedHashSet<>();

  /** Those, and their replicas. */
  final Set<Address> nodes = new LinkedHashSet<>();

  /** Whether the server was named outright, so that it may be a replica on purpose. */
  final boolean named;

  private final AtomicReferenceArray<@Nullable Address> owners;

  Routes(Address master, boolean named) {
    this.named = named;
    cluster = false;
    owners = new AtomicReferenceArray<>(1);
    owners.set(0, master);
    masters.add(master);
  }

  /** Reads a reply to {@code CLUSTER SLOTS}. */
  Routes(List<Object> ranges, Address teller) {
    named = false;
    cluster = true;
    owners = new AtomicReferenceArray<>(SlotHash.SLOT_COUNT);
    for (Object each : ranges) {
      List<?> range = (List<?>) each;
      List<Address> shard =
          range.stream().skip(2).map(node -> addressOf((List<?>) node, teller)).toList();
      masters.add(shard.get(0));
      nodes.addAll(shard);
      long last = Replies.number(range.get(1));
      for (long slot = Replies.number(range.get(0)); slot <= last; slot++) {
        owners.set((int) slot, shard.get(0));
      }
    }
    if (masters.isEmpty()) {
      throw new IllegalStateException("the Cluster node " + teller + " knows of no slots");
    }
  }

  private static Address addressOf(List<?> node, Address teller) {
    return Address.told(Replies.text(node.get(0)), (int) Replies.number(node.get(1)), teller);
  }

  int slotOf(byte[] key) {
    return cluster ? SlotHash.getSlot(key) : 0;
  }

  @Nullable Address ownerOf(byte[] key) {
    return owners.get(slotOf(key));
  }

  void moved(byte[] key, Address owner) {
    owners.set(slotOf(key), owner);
  }
}
