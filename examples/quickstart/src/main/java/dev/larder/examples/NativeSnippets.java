package dev.larder.examples;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.EvictionPolicy;
import dev.larder.LoadingCache;
import java.time.Duration;
import java.time.Instant;

/** The documentation's code for the native API; see {@link Snippets}. */
final class NativeSnippets {
  private NativeSnippets() {}

  record Token(String secret, Instant expiry) {}

  static int loadingCache() {
    LoadingCache<String, Integer> lengths =
        CacheBuilder.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(10))
            .build(word -> word.length());
    return lengths.getUnchecked("quince");
  }

  static Cache<String, Token> extras() {
    Token token = new Token("secret", Instant.now().plusSeconds(600));
    Cache<String, Token> tokens =
        CacheBuilder.newBuilder()
            .maximumSize(1_000)
            .evictionPolicy(EvictionPolicy.LRU)
            .expireAfter((String user, Token t) -> Duration.between(Instant.now(), t.expiry()))
            .build();
    tokens.put("token", token);
    tokens.put("guest", token, Duration.ofSeconds(30));
    tokens.resize(5_000);
    return tokens;
  }
}
