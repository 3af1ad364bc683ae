package dev.larder.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OutageTest {
  @Test
  void theSettingsSpareTheCallersAndTheSource() {
    var output = new ByteArrayOutputStream();

    Outage.run(new PrintStream(output, true, UTF_8));

    List<Integer> without = figures(output, "without +down.*");
    List<Integer> with = figures(output, "with +down.*");
    assertThat(without.get(1)).as("errors without").isGreaterThan(without.get(0) / 2);
    assertThat(with.get(1)).as("errors with").isZero();
    assertThat(with.get(2)).as("queries with").isPositive().isLessThan(without.get(2) / 10);
  }

  private static List<Integer> figures(ByteArrayOutputStream output, String row) {
    String line = output.toString(UTF_8).lines().filter(any -> any.matches(row)).findAny().get();
    return Stream.of(line.split(" +")).skip(2).map(Integer::valueOf).toList();
  }
}
