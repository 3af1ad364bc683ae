package dev.larder.internal.engine.segment;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.engine.Engine;
import dev.larder.internal.engine.Options;
import org.junit.jupiter.api.Test;

class InvariantsTest {
  @Test
  void aNodeMissingFromItsQueueIsNoticed() {
    Engine<String, String> engine = new Engine<>(new Options<>());
    engine.put("k", "v");
    Invariants.check(engine);

    Heap<String, String> heap = engine.heap();
    int hash = heap.format.hash("k");
    heap.segmentFor(hash).policy.remove(heap.find(hash, "k"), false);

    assertThatThrownBy(() -> Invariants.check(engine)).hasMessageContaining("no access queue");
  }
}
