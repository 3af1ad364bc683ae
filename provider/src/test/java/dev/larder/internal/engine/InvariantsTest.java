package dev.larder.internal.engine;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class InvariantsTest {
  @Test
  void aNodeMissingFromItsQueueIsNoticed() {
    Engine<String, String> engine = new Engine<>(new Options<>());
    engine.put("k", "v");
    Invariants.check(engine);

    int hash = engine.hash("k");
    engine.segmentFor(hash).policy.remove(engine.find(hash, "k"), false);

    assertThatThrownBy(() -> Invariants.check(engine)).hasMessageContaining("no access queue");
  }
}
