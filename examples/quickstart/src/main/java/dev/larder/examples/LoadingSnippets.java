package dev.larder.examples;

import dev.larder.AsyncCache;
import dev.larder.AsyncLoadingCache;
import dev.larder.CacheBuilder;
import dev.larder.LoadingCache;
import dev.larder.jcache.LarderCache;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** The documentation's code for loads and futures; see {@link Snippets}. */
final class LoadingSnippets {
  private LoadingSnippets() {}

  /** Stands for a client of another service. */
  static final class Bank {
    Double rate(String currency) {
      return (double) currency.length();
    }

    CompletableFuture<Double> rateAsync(String currency) {
      return CompletableFuture.completedFuture(rate(currency));
    }
  }

  static LoadingCache<String, Double> resilient(Bank bank) {
    LoadingCache<String, Double> rates =
        CacheBuilder.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(10))
            .staleIfError(Duration.ofHours(1))
            .loadTimeout(Duration.ofSeconds(2))
            .build(bank::rate);
    return rates;
  }

  static CompletableFuture<@Nullable Double> asynchronous(Bank bank) {
    AsyncLoadingCache<String, Double> rates =
        CacheBuilder.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(10))
            .loadTimeout(Duration.ofSeconds(2))
            .buildAsync(bank::rateAsync);
    return rates.get("EUR");
  }

  static CompletableFuture<@Nullable Double> view(Cache<String, Double> cache, Bank bank) {
    AsyncCache<String, Double> rates = LarderCache.of(cache).async();
    return rates.get("EUR", bank::rateAsync);
  }
}
