package dev.larder.guava;

import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import com.google.common.util.concurrent.UncheckedExecutionException;
import java.util.concurrent.TimeUnit;

/** The code of docs/migrating-from-guava.md. */
public final class ManualExample {
  private ManualExample() {}

  static int parse(String text) {
    LoadingCache<String, Integer> numbers =
        CacheBuilder.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(10, TimeUnit.MINUTES)
            .build(CacheLoader.from((String digits) -> Integer.valueOf(digits)));
    try {
      return numbers.getUnchecked(text);
    } catch (UncheckedExecutionException notANumber) {
      return 0;
    }
  }

  public static void main(String[] args) {
    System.out.print(parse("42") + " " + parse("quince"));
  }
}
