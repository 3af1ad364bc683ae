package dev.larder.guice;

import dev.larder.testing.Api;
import dev.larder.testing.Baseline;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReleasedApiTest {
  @Test
  void thePublicClassesStillOfferWhatWasReleased() throws Exception {
    Api.of(CacheAnnotationsModule.class, List.of("dev.larder.guice"))
        .checkAgainst(new Baseline("api.txt"));
  }
}
