package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.testing.StoredRemnants;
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
    restore("/format-1.tsv");

    StoredSamples.assertAllIn(node("allowed-classes=dev.larder.**"));
  }

  @Test
  void formatTwoOpensWhole() throws IOException {
    restore("/format-2.tsv");

    StoredRemnants.assertAllIn(node(StoredRemnants.SETTINGS.toArray(String[]::new)));
  }

  /** A row is a key, its record in hexadecimal, and perhaps its milliseconds to live. */
  private void restore(String fixture) throws IOException {
    try (var in = getClass().getResourceAsStream(fixture)) {
      for (String line : new String(in.readAllBytes(), UTF_8).lines().toList()) {
        String[] row = line.split("\t", 3);
        admin.redis.eval(SET_FROM_HEX, ScriptOutputType.STATUS, new String[] {row[0]}, row[1]);
        if (row.length == 3) {
          admin.redis.pexpire(row[0], Long.parseLong(row[2]));
        }
      }
    }
  }
}
