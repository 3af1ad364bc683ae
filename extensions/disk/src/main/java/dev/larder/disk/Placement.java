package dev.larder.disk;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.threads.Failures;
import dev.larder.internal.tier.Addresses;
import dev.larder.internal.tier.Tier;
import dev.larder.jcache.LarderConfiguration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;

/**
 * Gives each cache its place in a store, and closes a store with its last cache.
 *
 * <p>A store of its own gives a cache its own writer's lock, files that keep to its bound, and
 * damage that is its alone; but each costs open files and memory. So beyond a few in one directory,
 * new caches share one. A persistent cache stays where it was first put.
 */
final class Placement {
  static final int MOST_OWN_STORES = 8;

  /** A cache that may grow so large is worth a store in any case. */
  private static final long LARGE = 1L << 30;

  private static final String TEMPORARY = "temp";
  private static final String SHARED = "larder-shared-";

  /** By folder. Guarded by the class. */
  private static final Map<Path, Store> OPEN = new HashMap<>();

  private final Path directory;
  private final String cache;
  private final String name;

  Placement(Path given, String cache) throws IOException {
    directory = (Files.isDirectory(given) ? given : Files.createDirectories(given)).toRealPath();
    this.cache = cache;
    // Any name gives a short one that is safe, and unique, on any file system.
    String readable = cache.replaceAll("[^A-Za-z0-9]", "_");
    name =
        "larder-%s-%s"
            .formatted(
                readable.substring(Math.max(0, readable.length() - 48)),
                Addresses.digest(cache).substring(0, 24));
  }

  /** Opens the cache's shelf. A temporary one starts empty. */
  Shelf open(LarderConfiguration<?, ?> configuration, Tier.Owner owner)
      throws IOException, RocksDBException {
    synchronized (Placement.class) {
      requireSpellable();
      boolean persistent = configuration.isDiskPersistent();
      long bound = configuration.getDiskSize();
      sweep();
      Path kept = Files.exists(ownFolder()) ? ownFolder() : findLabel();
      if (!persistent && kept != null) {
        Failures.log(
            "The cache '%s' is not disk-persistent, so %s is neither read nor updated; delete it before it is used again"
                .formatted(cache, kept),
            null);
      }
      Function<String, Shelf> shelfAt = prefix -> new Shelf(cache, prefix, configuration, owner);
      if (persistent && kept != null && !kept.equals(ownFolder())) {
        Shelf shelf = shelfAt.apply(Labels.prefixOf(kept));
        shelf.label = kept;
        return join(requireNonNull(kept.getParent()), true, shelf);
      }
      boolean crowded = stores().filter(store -> !store.isShared()).count() >= MOST_OWN_STORES;
      if ((persistent && kept != null) || !crowded || (bound >= LARGE && bound < Long.MAX_VALUE)) {
        return start(
            persistent ? takeKept(ownFolder(), Folder.OWN) : takeTemporary(),
            persistent,
            bound,
            shelfAt.apply(""));
      }
      return share(persistent, shelfAt.apply(Labels.newPrefix()));
    }
  }

  /** RocksDB takes a path in JNI's modified UTF-8, which spells these as no file system does. */
  private void requireSpellable() throws IOException {
    if (directory.toString().codePoints().anyMatch(Character::isSupplementaryCodePoint)) {
      throw new IOException(
          "RocksDB cannot open %s, which has a character beyond U+FFFF, such as an emoji; use another directory"
              .formatted(directory));
    }
  }

  private Path ownFolder() {
    return directory.resolve(name + ".store");
  }

  private @Nullable Path findLabel() throws IOException {
    for (Path shared : Trees.list(directory, SHARED + ".*\\.stores")) {
      Path label = Files.isReadable(shared) ? Labels.find(shared, name) : null;
      if (label != null) {
        return label;
      }
    }
    return null;
  }

  private Stream<Store> stores() {
    return OPEN.values().stream().filter(store -> directory.equals(store.folder.path.getParent()));
  }

  /** It never adds to a store that is not open, which may be another application's. */
  private Shelf share(boolean persistent, Shelf shelf) throws IOException, RocksDBException {
    Path folder =
        stores()
            .filter(store -> store.isShared() && store.persistent == persistent)
            .map(store -> store.folder.path)
            .findFirst()
            .orElseGet(
                () ->
                    directory.resolve(
                        SHARED + UUID.randomUUID() + "." + (persistent ? "stores" : TEMPORARY)));
    shelf.label = persistent ? Labels.pathOf(folder, name, shelf.prefix) : null;
    return join(folder, persistent, shelf);
  }

  private static Shelf join(Path folder, boolean persistent, Shelf shelf)
      throws IOException, RocksDBException {
    Store store = OPEN.get(folder);
    if (store == null) {
      return start(takeKept(folder, Folder.SHARED), persistent, Long.MAX_VALUE, shelf);
    }
    store.add(shelf);
    return shelf;
  }

  private static Shelf start(Folder folder, boolean persistent, long bound, Shelf shelf)
      throws IOException, RocksDBException {
    try {
      OPEN.put(folder.path, new Store(folder, persistent, bound, shelf));
      return shelf;
    } catch (Throwable failure) {
      folder.close(/* delete= */ !persistent);
      throw failure;
    }
  }

  private static Folder takeKept(Path path, int format) throws IOException {
    Folder.checkFormat(path, format);
    FileCheck.refuseNewerTables(path.resolve(Store.DATABASE));
    return new Folder(path, format);
  }

  private Folder takeTemporary() throws IOException {
    Folder folder;
    try {
      Path usual = directory.resolve(name + "." + TEMPORARY);
      Folder.checkFormat(usual, Folder.OWN);
      folder = new Folder(usual, Folder.OWN);
    } catch (IOException anothers) {
      return new Folder(
          directory.resolve(name + "-" + UUID.randomUUID() + "." + TEMPORARY), Folder.OWN);
    }
    try {
      folder.deleteContents();
      return folder;
    } catch (IOException e) {
      folder.close(/* delete= */ false);
      throw e;
    }
  }

  /** Deletes the temporary folders that a crash has left, whichever cache they were for. */
  private void sweep() throws IOException {
    for (Path path : Trees.list(directory, "larder-.*\\." + TEMPORARY)) {
      try {
        if (!OPEN.containsKey(path)
            && !Files.isSymbolicLink(path)
            && Files.exists(path.resolve(Folder.FORMAT_FILE))) {
          int format =
              Trees.nameOf(path).matches(SHARED + "[-0-9a-f]{36}\\..*")
                  ? Folder.SHARED
                  : Folder.OWN;
          Folder.checkFormat(path, format);
          new Folder(path, format).close(/* delete= */ true);
        }
      } catch (IOException notOurs) {
        // It is in use, or another user's, or a newer Larder's.
      }
    }
  }

  /** Takes a shelf out of its store, with its entries if {@code delete}. */
  static void close(Shelf shelf, boolean delete) throws IOException, RocksDBException {
    synchronized (Placement.class) {
      Store store = shelf.store();
      try {
        store.remove(shelf, delete);
      } finally {
        if (store.isClosed()) {
          OPEN.remove(store.folder.path, store);
        }
      }
    }
  }

  /** Deletes what a cache that is not open has kept, whatever state its files are in. */
  void destroy() throws IOException {
    synchronized (Placement.class) {
      if (Files.exists(ownFolder())) {
        new Folder(ownFolder(), Folder.OWN).close(/* delete= */ true);
      }
      Path label = findLabel();
      if (label == null) {
        return;
      }
      Path path = requireNonNull(label.getParent());
      Store store = OPEN.get(path);
      if (store != null) {
        store.destroy(label);
        return;
      }
      // Without its label the entries are nobody's, and go when the store is next opened.
      Folder folder = new Folder(path, Folder.SHARED);
      boolean last = false;
      try {
        Files.delete(label);
        last = Labels.prefixesIn(path).isEmpty();
      } finally {
        folder.close(last);
      }
      if (!last) {
        reclaim(path);
      }
    }
  }

  /** Opens and closes a shared store, which frees the room of the entries that are nobody's. */
  private void reclaim(Path folder) {
    try {
      NativeLibrary.load();
      close(join(folder, /* persistent= */ true, Shelf.standIn(cache)), /* delete= */ false);
    } catch (IOException | RocksDBException | LinkageError e) {
      Failures.log(
          "The cache '%s' is destroyed, but takes room in %s until that is next opened"
              .formatted(cache, folder),
          e);
    }
  }
}
