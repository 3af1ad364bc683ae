package dev.larder.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HitRatioTest {
  @TempDir Path folder;

  @Test
  void replaysEveryTraceOfAFolderAtEachOfItsSizes() throws IOException {
    Files.writeString(folder.resolve("cells.tsv"), "\uFEFFtiny\t4 8\r\n\r\n");
    Files.writeString(folder.resolve("tiny.txt"), "1\n-2\n1\n1\n");

    assertThat(HitRatio.of(Trace.inFolder(folder)).table())
        .contains("| tiny, 4 | 50.00 |", "| tiny, 8 | 50.00 |", "| **mean** | 50.00 |");
  }

  @Test
  void aBadKeyIsReportedWithItsFileAndLine() throws IOException {
    Files.writeString(folder.resolve("cells.tsv"), "tiny\t4\n");
    Files.writeString(folder.resolve("tiny.txt"), "1\ntwo\n");

    assertThatThrownBy(() -> HitRatio.of(Trace.inFolder(folder)).table())
        .hasMessageContainingAll("tiny.txt, line 2", "two");
  }

  @Test
  void larderKeepsPartOfALoopThatDefeatsLru() {
    long[] loop = LongStream.range(0, 60_000).map(index -> index % 1_500).toArray();

    assertThat(HitRatio.replay(Contender.GUAVA.create(1_000, Contender.Style.PLAIN), loop))
        .isLessThan(1);
    assertThat(HitRatio.replay(Contender.LARDER.create(1_000, Contender.Style.PLAIN), loop))
        .isGreaterThan(55);
  }

  static Stream<Named<WriteLed.Pattern>> patternsOnOneThread() {
    return WriteLed.patterns().stream()
        .filter(pattern -> pattern.threads() == 1)
        .map(pattern -> Named.of(pattern.label(), pattern));
  }

  /** Caffeine is left to the benchmark, since its figures vary between runs. */
  @ParameterizedTest
  @MethodSource("patternsOnOneThread")
  void larderKeepsUpWithGuavaWhereWritesLead(WriteLed.Pattern pattern) {
    assertThat(WriteLed.replay(Contender.LARDER, pattern, 500))
        .isGreaterThan(WriteLed.replay(Contender.GUAVA, pattern, 500) - 3);
  }
}
