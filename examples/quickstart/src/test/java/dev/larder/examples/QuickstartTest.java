package dev.larder.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class QuickstartTest {
  @Test
  void loadsEvictsExpiresAndReportsThroughJmx() throws Exception {
    var output = new ByteArrayOutputStream();

    Quickstart.run(new PrintStream(output, true, UTF_8));

    assertThat(output.toString(UTF_8))
        .contains("Provider: dev.larder.jcache.LarderCachingProvider")
        .contains("get(jam) = how to make jam")
        .containsPattern("Expired: (soup|bread)")
        .contains("From JMX: hits=2, misses=3, evictions=1");
  }
}
