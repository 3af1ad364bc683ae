package dev.larder.redis;

import dev.larder.jcache.LarderCache;
import dev.larder.testredis.RedisProcess;

/** A server, and the nodes that a test starts on it. */
abstract class OneServer extends Nodes {
  final RedisProcess server = closing(new RedisProcess());
  final Admin admin = closing(new Admin(server.uri()));

  final <K, V> LarderCache<K, V> node(String... settings) {
    return nodeAt(server.uri(), settings);
  }
}
