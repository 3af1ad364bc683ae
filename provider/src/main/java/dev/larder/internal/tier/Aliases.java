package dev.larder.internal.tier;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The home that each recently used address of a spelling belongs to. A tier reports a change at the
 * spelling's address, and the heap knows its copy by the home.
 */
final class Aliases {
  private static final int FEWEST = 4096;

  private final Tier.Owner owner;
  private final Map<String, String> homes = new ConcurrentHashMap<>();
  private final Map<String, String> latest = new ConcurrentHashMap<>();

  /** A race only prunes twice. */
  private volatile int limit = FEWEST;

  Aliases(Tier.Owner owner) {
    this.owner = owner;
  }

  /** Call before the tier is asked about the address. */
  void add(String address, String home) {
    if (homes.size() > limit) {
      limit = Integer.MAX_VALUE;
      homes.forEach(this::forgetUnlessOnHeap);
      limit = FEWEST + 2 * homes.size();
    }
    latest.put(home, address);
    homes.put(address, home);
  }

  private void forgetUnlessOnHeap(String address, String home) {
    if (!owner.isOnHeap(home)) {
      homes.remove(address);
      latest.remove(home, address);
      // A copy may be on its way there.
      owner.invalidate(home);
    }
  }

  @Nullable String homeOf(String address) {
    return homes.get(address);
  }

  @Nullable String latestOf(String home) {
    return latest.get(home);
  }
}
