package dev.larder.redis.link;

/** Where a server listens. */
public record Address(String host, int port) {
  /** Reads {@code host:port}, as a cluster's node writes it. */
  static Address parse(String text, Address teller) {
    int colon = text.lastIndexOf(':');
    return told(text.substring(0, colon), Integer.parseInt(text.substring(colon + 1)), teller);
  }

  /** A node that does not know a host means the one at which it was reached. */
  static Address told(String host, int port, Address teller) {
    return new Address(host.isEmpty() || host.equals("?") ? teller.host : host, port);
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
