package dev.larder.stress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class MemoryModelTest {
  @Test
  void jcstressSeesNoForbiddenOutcome() throws Exception {
    assumeTrue(Runtime.getRuntime().availableProcessors() > 1, "two actors need two cores");
    List<String> arguments = new ArrayList<>(List.of("org.openjdk.jcstress.Main", "-v"));
    Collections.addAll(
        arguments, System.getProperty("jcstress.options", "-m quick").split(" ", -1));

    String output = Programs.run(arguments);

    for (Class<?> test : UnlockedReads.class.getDeclaredClasses()) {
      assertThat(output).contains("[OK] " + test.getCanonicalName());
    }
    assertThat(output).doesNotContain("[FAILED]", "[ERROR]");
  }
}
