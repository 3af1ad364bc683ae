package dev.larder.released;

import static org.assertj.core.api.Assertions.assertThatCode;

import dev.larder.CacheBuilder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Programs hold these options as text, so no compiler notices when one goes. Only add rows. */
class ReleasedSpecificationTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "initialCapacity=1, concurrencyLevel=2, maximumSize=3",
        "maximumWeight=4",
        "weakKeys,weakValues,recordStats",
        "softValues",
        "expireAfterWrite=1d,expireAfterAccess=2h,refreshAfterWrite=3m",
        "evictionPolicy=adaptive",
        "evictionPolicy=lru",
        "evictionPolicy=LFU",
        "evictionPolicy=fifo"
      })
  void aReleasedSpecificationIsStillAccepted(String specification) {
    assertThatCode(() -> CacheBuilder.from(specification)).doesNotThrowAnyException();
  }
}
