package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.tier.Addresses;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * The Redis keys of one cache. Neither the prefix nor the escaped name has a brace, and the name
 * has no colon, so no cache's keys can be taken for another's.
 *
 * <p>On one server the hash tag is the name. In a cluster it is the name and a bucket of the
 * address, so that the entries spread over the masters and each stays beside its lease. A lease's
 * key then begins differently, to keep it out of the invalidations.
 */
final class Keyspace {
  private static final int BUCKETS = 1024;
  private static final String ENTRY = "}:e:";
  private static final String LEASE = "}:l:";
  private static final String NOTE = "}:n:";

  private final boolean cluster;
  private final String entryStem;
  private final String leaseStem;

  Keyspace(String prefix, String cache, boolean cluster) {
    this.cluster = cluster;
    String sent = new String(prefix.getBytes(UTF_8), UTF_8);
    entryStem = sent + "{" + Addresses.escape(cache);
    leaseStem = cluster ? sent + "lease:{" + Addresses.escape(cache) : entryStem;
  }

  /** Returns what every entry's key begins with, and no other key. */
  String entries() {
    return entryStem + (cluster ? ":" : ENTRY);
  }

  byte[] entry(String address) {
    return key(entryStem, ENTRY, address);
  }

  byte[] lease(String address) {
    return key(leaseStem, LEASE, address);
  }

  /** Returns the key at which those who wait for a lease and its holder leave word. */
  byte[] note(String address) {
    return key(leaseStem, NOTE, address);
  }

  private byte[] key(String stem, String kind, String address) {
    return (stem + (cluster ? ":" + bucketOf(address) : "") + kind + address).getBytes(UTF_8);
  }

  private static long bucketOf(String address) {
    CRC32C crc = new CRC32C();
    crc.update(address.getBytes(UTF_8));
    return crc.getValue() % BUCKETS;
  }

  /** No address is empty. */
  Stream<byte[]> unusedKeys() {
    return IntStream.range(0, cluster ? BUCKETS : 1)
        .mapToObj(bucket -> (entryStem + (cluster ? ":" + bucket : "") + ENTRY).getBytes(UTF_8));
  }

  /** Takes a key of any kind. */
  static String addressOf(byte[] key) {
    String text = new String(key, UTF_8);
    return text.substring(Math.min(text.length(), text.indexOf('}') + ENTRY.length()));
  }

  /**
   * In a cluster it also matches keys of one server's form, as a single node may have been given.
   */
  byte[] entryPattern() {
    return (literal(entryStem) + (cluster ? "[:}]*" : ENTRY + "*")).getBytes(UTF_8);
  }

  byte[] leasePattern() {
    return (literal(leaseStem) + (cluster ? ":*" : "") + LEASE + "*").getBytes(UTF_8);
  }

  /** Whether a key that {@link #entryPattern} matches is of no use to any cache. */
  boolean isStray(byte[] key) {
    return cluster && new String(key, UTF_8).startsWith(entryStem + "}");
  }

  private static String literal(String text) {
    return text.replaceAll("[\\\\*?\\[\\]]", "\\\\$0");
  }
}
