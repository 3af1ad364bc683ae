package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.tier.Addresses;

/**
 * The Redis keys of one cache: <code>prefix{name}:e:address</code> for an entry, and {@code :l:}
 * for its lease. Neither the prefix nor the escaped name has a brace, so no cache's keys can begin
 * like another's.
 */
final class Keyspace {
  final String entries;
  final String leases;

  Keyspace(String prefix, String cache) {
    String base = prefix + "{" + Addresses.escape(cache) + "}:";
    entries = base + "e:";
    leases = base + "l:";
  }

  byte[] entry(String address) {
    return (entries + address).getBytes(UTF_8);
  }

  byte[] lease(String address) {
    return (leases + address).getBytes(UTF_8);
  }

  /** Returns the entry's key and its lease's, as every script takes them. */
  byte[][] both(String address) {
    return new byte[][] {entry(address), lease(address)};
  }

  /** Takes the key of an entry or of a lease. */
  String addressOf(byte[] key) {
    return new String(key, UTF_8).substring(entries.length());
  }

  static byte[] patternFor(String prefix) {
    return (prefix.replaceAll("[\\\\*?\\[\\]]", "\\\\$0") + "*").getBytes(UTF_8);
  }
}
