package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.ApplicationContext;

class MicrometerTest {
  @TempDir Path directory;

  private static double meter(ApplicationContext app, String name, String... tags) {
    Meter meter =
        app.getBean(MeterRegistry.class).get(name).tag("cache", "notes").tags(tags).meter();
    return meter.measure().iterator().next().getValue();
  }

  @Test
  void theMetersCountWhatTheApplicationDid() throws Exception {
    String settings =
        """
        larder.*.statistics = true
        larder.notes.maximum-size = 3
        """;
    try (var app = Apps.onJCache(Apps.settings(directory, settings), Notes.class)) {
      Notes notes = app.getBean(Notes.class);
      for (int i = 0; i < 4; i++) {
        notes.get("a", () -> "plain");
        notes.getSync("b", () -> "sync");
      }
      notes.evict("a");
      for (int i = 0; i < 7; i++) {
        notes.put("key" + i, i);
      }

      assertThat(meter(app, "cache.gets", "result", "hit")).isEqualTo(6);
      assertThat(meter(app, "cache.gets", "result", "miss")).isEqualTo(2);
      assertThat(meter(app, "cache.puts")).isEqualTo(9);
      assertThat(meter(app, "cache.removals")).isEqualTo(1);
      assertThat(meter(app, "cache.evictions")).isEqualTo(5);
    }
  }

  @Test
  void withoutStatisticsNoMeterMoves() throws Exception {
    String settings = Apps.settings(directory, "larder.notes.maximum-size = 3");
    try (var app = Apps.onJCache(settings, Notes.class)) {
      app.getBean(Notes.class).get("a", () -> "value");

      // Depending on its version, Micrometer leaves the meters out or reports zero.
      assertThat(app.getBean(MeterRegistry.class).find("cache.gets").functionCounters())
          .allMatch(gets -> gets.count() == 0);
    }
  }
}
