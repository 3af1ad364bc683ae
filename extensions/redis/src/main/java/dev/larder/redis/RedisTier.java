package dev.larder.redis;

import static dev.larder.internal.tier.Chains.result;

import dev.larder.internal.threads.CacheLog;
import dev.larder.internal.tier.AsyncTier;
import dev.larder.internal.tier.Offered;
import dev.larder.internal.tier.Slot;
import dev.larder.internal.tier.Tier;
import dev.larder.jcache.LarderConfiguration;
import dev.larder.redis.link.CacheLink;
import dev.larder.redis.link.Chore;
import dev.larder.redis.link.Session;
import dev.larder.redis.link.Waiter;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** A tier that several nodes share. Redis keeps the deadlines, and tells each node what changes. */
final class RedisTier implements Tier {
  private final Keyspace single;
  private final Keyspace spread;
  private final Tier.Owner owner;
  private final OwnWrites ownWrites;
  private final CacheLink link;
  private final CacheLog log;
  private final Walks walks;
  private final Doubts doubts;
  private final RecentWrites recentWrites;
  private final Leases leases;
  private final AsyncTier blocking;
  private final AsyncTier async;
  private final Chore settling;

  /** The link may call before the parts are there. */
  private volatile boolean built;

  RedisTier(
      String cache, LarderConfiguration<?, ?> configuration, Object manager, Tier.Owner owner) {
    single = new Keyspace(configuration.getRedisPrefix(), cache, /* cluster= */ false);
    spread = new Keyspace(configuration.getRedisPrefix(), cache, /* cluster= */ true);
    this.owner = owner;
    ownWrites = new OwnWrites(owner);
    log = new CacheLog(cache);
    link = CacheLink.join(cache, configuration, manager, new Ear());
    recentWrites = new RecentWrites(owner, this::doubts);
    Server server = new Server(cache, link, owner, recentWrites, single, spread);
    walks = new Walks(server);
    doubts = new Doubts(server, walks);
    Reads reads = new Reads(server, doubts);
    leases = new Leases(server);
    Acquisitions acquisitions = new Acquisitions(server, leases, reads, doubts);
    Writes writes = new Writes(server, leases, acquisitions, ownWrites);
    blocking = new Operations(Waiter.BLOCKING, doubts, reads, acquisitions, writes, walks);
    async =
        new Offered(new Operations(link.dispatcher(), doubts, reads, acquisitions, writes, walks));
    settling = new Chore(doubts::settleAll);
    built = true;
    link.start();
  }

  private Doubts doubts() {
    return doubts;
  }

  private final class Ear implements CacheLink.Listener {
    @Override
    public String prefix(boolean cluster) {
      return (cluster ? spread : single).entries();
    }

    @Override
    public boolean keepsCopies() {
      return owner.keepsCopies();
    }

    @Override
    public Stream<byte[]> unusedKeys(boolean cluster) {
      return (cluster ? spread : single).unusedKeys();
    }

    @Override
    public void changed(byte[] key, Session session) {
      ownWrites.heard(key, session);
    }

    @Override
    public void lostTrack() {
      ownWrites.lostTrack();
    }

    @Override
    public void sessionEnded() {
      if (built) {
        recentWrites.sessionEnded();
      }
    }

    @Override
    public void tick() {
      if (built) {
        leases.renew();
        recentWrites.forgetOld();
        if (!doubts.isEmpty() && link.hasMaster()) {
          settling.start();
        }
      }
    }
  }

  @Override
  public boolean isShared() {
    return true;
  }

  @Override
  public AsyncTier async() {
    return async;
  }

  @Override
  public void read(List<Slot> slots) {
    result(blocking.read(slots));
  }

  @Override
  public void reserve(List<Slot> slots) {
    result(blocking.reserve(slots));
  }

  @Override
  public void lock(List<Slot> slots) {
    result(blocking.lock(slots));
  }

  @Override
  public void release(Slot slot) {
    leases.release(slot);
  }

  @Override
  public void write(List<Slot> slots) {
    result(blocking.write(slots));
  }

  @Override
  public void distrust(String address, long version) {
    doubts.failed(address, version == Slot.NO_VERSION ? Doubt.ofAny() : Doubt.of(version));
  }

  @Override
  public void distrustAll() {
    doubts.doubtWhole();
  }

  @Override
  public boolean touch(String address, long writtenAt, long deadline) {
    return result(blocking.touch(address, writtenAt, deadline));
  }

  @Override
  public Iterator<Slot> scan() {
    return walks.entries(this::read);
  }

  @Override
  public void revokeLoads() {
    result(walks.revokeLoads(Waiter.BLOCKING));
  }

  @Override
  public void clear() {
    result(blocking.clear());
  }

  @Override
  public boolean isUp() {
    return link.isUp() && doubts.isEmpty();
  }

  @Override
  public void close(boolean destroy) {
    try {
      if (destroy) {
        clear();
      } else if (!doubts.isEmpty()) {
        doubts.settleAll();
        if (doubts.hasFailures()) {
          log.warn(
              "It closes before Redis is back, which may go on serving values whose change has failed",
              null);
        }
      }
    } finally {
      link.close();
    }
  }
}
