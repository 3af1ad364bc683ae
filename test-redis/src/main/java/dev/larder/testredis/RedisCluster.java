package dev.larder.testredis;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A Redis Cluster of three masters. */
public final class RedisCluster implements Deployment {
  public static final int SLOTS = 16_384;

  private static final int MASTERS = 3;

  private final List<RedisProcess> servers = new ArrayList<>();
  private final int replicas;

  /** Starts it, with a replica for each master or with none, and returns once it serves. */
  public RedisCluster(boolean replicated) {
    replicas = replicated ? MASTERS : 0;
    for (int index = 0; index < MASTERS; index++) {
      Stream<Integer> slots =
          IntStream.range(index * SLOTS / MASTERS, (index + 1) * SLOTS / MASTERS).boxed();
      RedisProcess master = RedisProcess.clusterNode();
      master.call("CLUSTER", "SET-CONFIG-EPOCH", index + 1);
      master.call(Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), slots).toArray());
      introduce(master);
    }
    for (int index = 0; index < replicas; index++) {
      RedisProcess replica = RedisProcess.clusterNode();
      introduce(replica);
      String master = idOf(servers.get(index));
      Polls.until("a replica", () -> replica.call("CLUSTER", "REPLICATE", master).equals("OK"));
    }
    awaitHealth();
  }

  private void introduce(RedisProcess node) {
    servers.forEach(other -> node.call("CLUSTER", "MEET", "127.0.0.1", other.port()));
    servers.add(node);
  }

  /** Adds a master with no slots. */
  public RedisProcess grow() {
    RedisProcess node = RedisProcess.clusterNode();
    introduce(node);
    awaitHealth();
    return node;
  }

  private static String idOf(RedisProcess node) {
    return node.call("CLUSTER", "MYID");
  }

  /** It names only the first node. */
  @Override
  public String uri() {
    return servers.get(0).uri();
  }

  @Override
  public List<RedisProcess> servers() {
    return servers;
  }

  /** Returns the slots in which a master has keys. */
  public static List<Integer> usedSlots(RedisProcess master) {
    return master.list("KEYS", "*").stream()
        .map(key -> Integer.valueOf(master.call("CLUSTER", "KEYSLOT", key)))
        .distinct()
        .toList();
  }

  /** Takes the first step of moving a slot. */
  public void beginMove(int slot, RedisProcess from, RedisProcess to) {
    to.require("CLUSTER", "SETSLOT", slot, "IMPORTING", idOf(from));
    from.require("CLUSTER", "SETSLOT", slot, "MIGRATING", idOf(to));
  }

  /** Moves a slot's keys, one at a time. */
  public void moveKeys(int slot, RedisProcess from, RedisProcess to) {
    List<String> keys;
    do {
      keys = from.list("CLUSTER", "GETKEYSINSLOT", slot, 9);
      keys.forEach(key -> from.require("MIGRATE", "127.0.0.1", to.port(), key, 0, 10_000));
    } while (!keys.isEmpty());
  }

  /** Takes the other steps of moving a slot, as {@code redis-cli} does. */
  public void finishMove(int slot, RedisProcess from, RedisProcess to) {
    moveKeys(slot, from, to);
    String owner = idOf(to);
    to.require("CLUSTER", "SETSLOT", slot, "NODE", owner);
    from.call("CLUSTER", "SETSLOT", slot, "NODE", owner);
    masters().forEach(master -> master.call("CLUSTER", "SETSLOT", slot, "NODE", owner));
  }

  @Override
  public void failOver(RedisProcess master) {
    String following = ", " + master.port() + ", ";
    RedisProcess replica =
        servers.stream()
            .filter(each -> each.call("ROLE").matches("\\[slave, [^,]*" + following + ".*"))
            .findAny()
            .orElseThrow();
    Polls.until("a failover", () -> replica.call("CLUSTER", "FAILOVER").equals("OK"));
    Polls.until("a new master", () -> masters().contains(replica));
  }

  @Override
  public void awaitHealth() {
    Polls.until(
        "a healthy cluster",
        () ->
            servers.stream().allMatch(this::isContent)
                && servers.stream()
                        .filter(each -> each.call("ROLE").contains(" connected,"))
                        .count()
                    == replicas);
  }

  private boolean isContent(RedisProcess node) {
    String nodes = node.call("CLUSTER", "NODES");
    return node.call("CLUSTER", "INFO").contains("cluster_state:ok")
        && nodes.lines().count() == servers.size()
        && nodes.lines().filter(line -> line.contains("slave")).count() == replicas
        && !nodes.contains("fail")
        && !nodes.contains("handshake");
  }

  public void flushAll() {
    masters().forEach(RedisProcess::flushAll);
  }

  @Override
  public void close() {
    servers.forEach(RedisProcess::close);
  }
}
