package dev.larder.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.internal.tier.Slot;
import dev.larder.testing.Task;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.CompactionOptions;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.RocksDBException;

/**
 * What a compaction or a kill leaves is not taken for damage. A database that is closed without
 * being settled has the files that a kill would leave.
 */
class FileCheckTest {
  private static final int KEYS = 20;

  @TempDir Path live;
  @TempDir Path scratch;

  @BeforeAll
  static void loadRocksDb() throws IOException {
    NativeLibrary.load();
  }

  private static Database open(Path path) throws RocksDBException {
    return new Database(path, 8 << 20, /* readOnly= */ false);
  }

  private static void write(Database database, int round) throws RocksDBException {
    RecordStore records = new RecordStore(database, "");
    for (int key = 0; key < KEYS; key++) {
      records.put("k" + key, Disks.noise(round, 1_000), Slot.NEVER);
    }
  }

  private static void writeTables(Database database, int round) throws RocksDBException {
    write(database, round);
    database.settle();
  }

  private static void assertOpensWith(Path path, int round) throws IOException, RocksDBException {
    FileCheck.beforeOpening(path, /* closedCleanly= */ false);
    try (Database database = open(path)) {
      FileCheck.afterOpening(database, 0);
      RecordStore records = new RecordStore(database, "");
      for (int key = 0; key < KEYS; key++) {
        Slot slot = new Slot("k" + key);
        records.read(slot);
        assertThat(slot.record).isEqualTo(Disks.noise(round, 1_000));
      }
    }
  }

  private static Path manifestOf(Path path) throws IOException {
    return path.resolve(Files.readString(path.resolve("CURRENT")).strip());
  }

  private Path copyWithCut(Path file, int length) throws IOException {
    Path copy = Disks.copy(live, scratch.resolve("copy"));
    Files.write(copy.resolve(file.getFileName()), Arrays.copyOf(Files.readAllBytes(file), length));
    return copy;
  }

  private static File fileOf(LiveFileMetaData table) {
    return new File(table.path(), table.fileName());
  }

  private void awaitOneLog() {
    Task.eventually(
        "one log",
        () ->
            Disks.files(live).stream().filter(log -> log.toString().endsWith(".log")).count() == 1);
  }

  @Test
  void aTableThatIsCompactedAwayDuringTheCheckIsNotMissing() throws RocksDBException {
    try (Database database = open(live)) {
      writeTables(database, 1);
      writeTables(database, 2);
      List<LiveFileMetaData> listed = database.rocks.getLiveFilesMetaData();

      database.compact("");
      Task.eventually("a deletion", () -> !listed.stream().allMatch(each -> fileOf(each).exists()));

      assertThatCode(() -> FileCheck.requireTables(database, listed)).doesNotThrowAnyException();
    }
  }

  @Test
  void aTableThatIsGoneAndStillListedIsMissing() throws IOException, RocksDBException {
    try (Database database = open(live)) {
      writeTables(database, 1);

      Files.delete(fileOf(database.rocks.getLiveFilesMetaData().get(0)).toPath());

      assertThatThrownBy(() -> FileCheck.afterOpening(database, 0))
          .isInstanceOf(FileCheck.Damage.class);
    }
  }

  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void aKillThatTearsACompactionsEditLosesNothing(boolean justOpened, boolean emptyLog)
      throws IOException, RocksDBException {
    try (Database database = open(live)) {
      writeTables(database, 1);
      if (justOpened) {
        write(database, 2);
      }
    }
    int before;
    try (Database database = open(live)) {
      if (!justOpened) {
        writeTables(database, 2);
      }
      if (!emptyLog) {
        write(database, 3);
      }
      awaitOneLog();
      before = (int) Files.size(manifestOf(live));
      compactAndKeepTheInputs(database);
    }
    int after = (int) Files.size(manifestOf(live));
    assertThat(after).isGreaterThan(before);

    for (int length = before + 1; length < after; length += 13) {
      assertOpensWith(copyWithCut(manifestOf(live), length), emptyLog ? 2 : 3);
    }
  }

  private static void compactAndKeepTheInputs(Database database) throws RocksDBException {
    List<String> tables =
        database.rocks.getLiveFilesMetaData().stream()
            .filter(table -> new String(table.columnFamilyName(), UTF_8).equals("records"))
            .map(LiveFileMetaData::fileName)
            .toList();
    database.rocks.disableFileDeletions();
    try (var options = new CompactionOptions()) {
      database.rocks.compactFiles(options, database.records, tables, 6, 0, null);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aListThatHasLostTablesWhoseLogIsGoneIsDamage(boolean emptyLog)
      throws IOException, RocksDBException {
    try (Database database = open(live)) {
      write(database, 1);
    }
    int before;
    try (Database database = open(live)) {
      before = (int) Files.size(manifestOf(live));
      writeTables(database, 2);
      awaitOneLog();
      if (!emptyLog) {
        write(database, 3);
      }
    }
    int after = (int) Files.size(manifestOf(live));

    int refused = 0;
    for (int length = before + 1; length < after; length++) {
      Path copy = copyWithCut(manifestOf(live), length);
      if (!new LogFile(manifestOf(copy)).isSound()) {
        assertThatThrownBy(() -> FileCheck.beforeOpening(copy, /* closedCleanly= */ false))
            .as("cut to %d of %d bytes", length, after)
            .isInstanceOf(FileCheck.Damage.class);
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  @Test
  void aLogThatIsCutAtAnyPageKeepsWhatCameBefore() throws IOException, RocksDBException {
    int before;
    Path log;
    try (Database database = open(live)) {
      write(database, 1);
      log = Trees.list(live, ".*\\.log").get(0);
      before = (int) Files.size(log);
      new RecordStore(database, "").put("large", Disks.noise(0, 80_000), Slot.NEVER);
    }

    for (int page = before / 4096 + 1; page * 4096L < Files.size(log); page++) {
      assertOpensWith(copyWithCut(log, page * 4096), 1);
    }
  }
}
