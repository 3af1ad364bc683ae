package dev.larder.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.larder.testing.LoadingContract;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeapLoadingContractTest extends LoadingContract {
  @Override
  protected void addTier(LarderConfiguration<?, ?> configuration) {}

  @Test
  @SuppressWarnings("FutureReturnValueIgnored") // it throws
  void theAsynchronousViewCopiesByValueAndClosesWithItsCache() {
    var cache =
        LarderCache.of(
            manager.createCache("lists", new LarderConfiguration<String, List<String>>()));
    var async = cache.async();
    List<String> value = new ArrayList<>(List.of("a"));

    async.put("k", value).join();
    value.add("the caller's");
    async.getIfPresent("k").join().add("a reader's");

    assertThat(async.get("k", key -> null).join()).containsExactly("a");
    cache.close();
    assertThatIllegalStateException().isThrownBy(() -> async.getIfPresent("k"));
  }
}
