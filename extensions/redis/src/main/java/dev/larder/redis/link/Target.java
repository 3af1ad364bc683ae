package dev.larder.redis.link;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.lettuce.core.RedisURI;
import java.net.PasswordAuthentication;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a {@code redis-uri} says: where to begin, and how to speak to any server found from there.
 */
final class Target {
  private static final Pattern PARTS = Pattern.compile("([^/]*//(?:[^/]*@)?)([^/?#]*)(.*)");

  /** The servers to try first, or the sentinels. */
  final List<Address> seeds = new ArrayList<>();

  /** The name by which sentinels know the master; null without sentinels. */
  final @Nullable String masterName;

  final @Nullable PasswordAuthentication login;
  final @Nullable PasswordAuthentication sentinelLogin;

  private final RedisURI base;

  /** Throws an unchecked exception, whose message may hold a password, if it is malformed. */
  Target(String text) {
    Matcher parts = PARTS.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException("no host");
    }
    List<RedisURI> given =
        parts.group(1).contains("-sentinel:")
            ? List.of(RedisURI.create(text))
            : Stream.of(parts.group(2).split(",", -1))
                .map(host -> RedisURI.create(parts.group(1) + host + parts.group(3)))
                .toList();
    base = given.get(0);
    masterName = base.getSentinels().isEmpty() ? null : base.getSentinelMasterId();
    for (RedisURI seed : masterName == null ? given : base.getSentinels()) {
      seeds.add(
          new Address(requireNonNullElse(seed.getSocket(), "" + seed.getHost()), seed.getPort()));
    }
    login = loginOf(find(text, "^[^/]*//([^/?#]+)@"));
    String password = find(text, "[?&]sentinelPassword=([^&#]+)");
    sentinelLogin = loginOf(find(text, "[?&]sentinelUsername=([^&#]+)"), password);
  }

  /** With no colon, it is all the password. */
  private static @Nullable PasswordAuthentication loginOf(@Nullable String userInfo) {
    int colon = userInfo == null ? -1 : userInfo.indexOf(':');
    return userInfo == null || colon < 0
        ? loginOf(null, userInfo)
        : loginOf(userInfo.substring(0, colon), userInfo.substring(colon + 1));
  }

  private static @Nullable PasswordAuthentication loginOf(
      @Nullable String user, @Nullable String password) {
    return password == null || password.isEmpty()
        ? null
        : new PasswordAuthentication(user, password.toCharArray());
  }

  private static @Nullable String find(String text, String pattern) {
    Matcher found = Pattern.compile(pattern, Pattern.CASE_INSENSITIVE).matcher(text);
    return found.find() ? URLDecoder.decode(found.group(1).replace("+", "%2B"), UTF_8) : null;
  }

  boolean usesTls() {
    return base.isSsl();
  }

  RedisURI uriOf(
      Address address, boolean sentinel, @Nullable PasswordAuthentication as, Duration timeout) {
    RedisURI.Builder uri =
        base.getSocket() != null
            ? RedisURI.Builder.socket(address.host())
            : RedisURI.Builder.redis(address.host(), address.port()).withSsl(base);
    if (as != null) {
      uri.withAuthentication(Dialer.userOf(as), as.getPassword());
    }
    if (base.getClientName() != null) {
      uri.withClientName(base.getClientName());
    }
    RedisURI made =
        uri.withDatabase(sentinel ? 0 : base.getDatabase()).withTimeout(timeout).build();
    // Otherwise Lettuce sends CLIENT SETINFO, which fills the ACL log of a server that forbids it.
    made.setLibraryName("");
    made.setLibraryVersion("");
    return made;
  }
}
