package dev.larder.hibernate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ObjectInputStream;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/** Nodes of different releases must agree on keys, stripes and entries. */
class StoredFormatTest {
  static final Key KEY =
      Key.of(
          "com.acme.Seat", "own", new Object[] {7L, "A", Model.Floor.FIRST, new UUID(1, 2), null});
  static final Entry ENTRY =
      new Entry(new Mark(2, 3, 4, List.of(new Mark.Lock(5, 6))), 7, "state", 8, 9, 10, 11);

  @Test
  void formatOneOpensWhole() throws Exception {
    try (var fixture = getClass().getResourceAsStream("/format-1.base64")) {
      byte[] bytes = Base64.getMimeDecoder().decode(new String(fixture.readAllBytes(), UTF_8));
      var stored = new ObjectInputStream(new ByteArrayInputStream(bytes));

      assertThat(stored.readObject()).isEqualTo(KEY);
      assertThat(stored.readObject()).isEqualTo(ENTRY);
      assertThat(stored.readInt()).isEqualTo(KEY.stripe());
    }
  }
}
