package dev.larder.redis;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import javax.cache.CacheException;

/** Sends a script for each of many items before it waits for the first reply. */
final class Pipelining {
  /** Each chunk has the whole timeout, so that a large call does not pass for an outage. */
  private static final int CHUNK = 256;

  private Pipelining() {}

  /** Every reply that does come is handled before the first failure is thrown. */
  static <T> void run(
      Link link,
      List<T> items,
      BiFunction<Link.Session, T, CompletionStage<List<Object>>> send,
      BiConsumer<T, List<Object>> handle) {
    for (int from = 0; from < items.size(); from += CHUNK) {
      List<T> chunk = items.subList(from, Math.min(items.size(), from + CHUNK));
      Link.Session session = link.session();
      long since = System.nanoTime();
      List<CompletionStage<List<Object>>> replies = new ArrayList<>(chunk.size());
      chunk.forEach(item -> replies.add(send.apply(session, item)));
      CacheException failure = null;
      for (int index = 0; index < chunk.size(); index++) {
        try {
          handle.accept(chunk.get(index), session.await(replies.get(index), since));
        } catch (CacheException e) {
          failure = requireNonNullElse(failure, e);
        }
      }
      if (failure != null) {
        throw failure;
      }
    }
  }
}
