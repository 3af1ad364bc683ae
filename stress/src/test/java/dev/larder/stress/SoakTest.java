package dev.larder.stress;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class SoakTest {
  @Test
  void eightThreadsOfMixedWorkKeepTheInvariantsAndTheMemoryFlat() throws Exception {
    String seconds = System.getProperty("soak.seconds", "3");

    String output = Programs.run(List.of("-ea", "-Xmx256m", Soak.class.getName(), seconds));

    System.out.print(output);
    assertThat(output).endsWith("flat" + System.lineSeparator()).doesNotContain("WARNING");
  }
}
