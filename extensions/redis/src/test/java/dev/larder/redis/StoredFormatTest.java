package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.testing.StoredSamples;
import io.lettuce.core.ScriptOutputType;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** The keys and records that earlier releases wrote. */
class StoredFormatTest extends OneServer {
  private static final String SET_FROM_HEX =
      "return redis.call('SET', KEYS[1], (ARGV[1]:gsub('..', function(h) return string.char(tonumber(h, 16)) end)))";

  @Test
  void formatOneOpensWhole() throws IOException {
    try (var in = getClass().getResourceAsStream("/format-1.tsv")) {
      new String(in.readAllBytes(), UTF_8)
          .lines()
          .map(line -> line.split("\t", 2))
          .forEach(
              row ->
                  admin.redis.eval(
                      SET_FROM_HEX, ScriptOutputType.STATUS, new String[] {row[0]}, row[1]));
    }

    StoredSamples.assertAllIn(node("allowed-classes=dev.larder.**"));
  }
}
