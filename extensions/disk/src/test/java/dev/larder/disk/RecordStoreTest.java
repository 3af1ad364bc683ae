package dev.larder.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.internal.tier.Slot;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;

class RecordStoreTest {
  private static final byte[] RECORD = Disks.noise(1, 100);

  @TempDir Path directory;
  private Database database;
  private RecordStore records;

  @BeforeEach
  void open() throws IOException, RocksDBException {
    NativeLibrary.load();
    database = new Database(directory, Long.MAX_VALUE, /* readOnly= */ false);
    records = new RecordStore(database, Labels.newPrefix());
  }

  @AfterEach
  void close() {
    database.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, RecordStore.REMEMBERED - 1, RecordStore.REMEMBERED, 200})
  void aLookupIsNotTrustedOnceItsAddressHasChanged(int laterChanges) throws RocksDBException {
    RecordStore.Lookup ahead = records.lookAhead("a");

    records.put("a", RECORD, Slot.NEVER);
    for (int other = 0; other < laterChanges; other++) {
      records.put("b" + other, RECORD, Slot.NEVER);
    }

    assertThat(records.find("a", ahead)).isNotNull().isEqualTo(records.find("a"));
  }

  @Test
  void aLookupOutlastsChangesToOtherAddresses() throws RocksDBException {
    records.put("a", RECORD, Slot.NEVER);
    RecordStore.Lookup ahead = records.lookAhead("a");

    records.put("b", RECORD, Slot.NEVER);

    assertThat(records.find("a", ahead)).isNotNull().isSameAs(ahead.entry());
  }

  @Test
  void aLookupDoesNotOutlastTheClearingOfItsShelf() throws RocksDBException {
    records.put("a", RECORD, Slot.NEVER);
    RecordStore.Lookup ahead = records.lookAhead("a");

    assertThat(new RecordStore(database, Labels.newPrefix()).find("a", ahead)).isNull();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 127, 128, 16_383, 16_384, 1 << 21})
  void aBatchHasTheBytesThatRocksDbWouldGiveIt(int length) throws RocksDBException {
    byte[] key = "key".getBytes(UTF_8);
    byte[] value = Disks.noise(length, length);
    Batch batch = new Batch(4 * (Batch.MOST_FRAMING + key.length) + 2 * length);
    batch.put(Batch.DEFAULT_FAMILY, key, value);
    batch.delete(Batch.DEFAULT_FAMILY, key);
    batch.put(database.recordsId, key, value);
    batch.delete(database.recordsId, key);

    try (WriteBatch ours = batch.toNative();
        WriteBatch theirs = new WriteBatch()) {
      theirs.put(database.index, key, value);
      theirs.delete(database.index, key);
      theirs.put(database.records, key, value);
      theirs.delete(database.records, key);
      assertThat(ours.data()).isEqualTo(theirs.data());
    }
  }
}
