package dev.larder.internal.ehcache;

import static dev.larder.internal.ehcache.Ehcache2Values.count;

import dev.larder.internal.settings.Setting;
import dev.larder.internal.settings.Values;
import dev.larder.internal.tier.TierKind;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Translates what Ehcache 2 says of the disk and of memory off the heap. */
final class Ehcache2Disk {
  private static final String DISK_BYTES = "maxBytesLocalDisk";
  private static final String OFF_HEAP_BYTES = "maxBytesLocalOffHeap";
  private static final Pattern PROPERTY =
      Pattern.compile("java\\.io\\.tmpdir|user\\.home|user\\.dir|ehcache\\.disk\\.store\\.dir");

  private final EhcacheFile file;
  private final Ehcache2Values values;
  private final String directory;

  /** Takes the path of the store with its placeholders filled in, as meant and verbatim. */
  Ehcache2Disk(
      EhcacheFile file, Ehcache2Values values, Element store, String meant, String verbatim) {
    this.file = file;
    this.values = values;
    directory = EhcacheFile.directory(store, expand(meant), expand(verbatim));
    Matcher left = PROPERTY.matcher(directory);
    if (left.find()) {
      file.note(
          store,
          "%1$s stays in the path as text; for the property, set it and write ${%1$s}"
              .formatted(left.group()));
    }
  }

  private static String expand(String given) {
    String path = given.strip();
    Matcher name = PROPERTY.matcher(path);
    return name.lookingAt()
        ? System.getProperty(name.group(), name.group()) + path.substring(name.end())
        : path;
  }

  void translate(Element cache, EhcacheFile.Target target) {
    boolean disk = usesDisk(cache);
    boolean offHeap = usesOffHeap(cache);
    long entries = count(cache, "maxEntriesLocalDisk", "maxElementsOnDisk");
    if (disk && offHeap) {
      file.note(
          cache, "overflowToOffHeap above a disk is left to the operating system's file cache");
    }
    long offHeapBytes =
        offHeap && !disk ? values.bytes(cache, OFF_HEAP_BYTES, this::usesOffHeap) : 0;
    if (offHeapBytes > 0 && target.setOffHeap(cache, offHeapBytes)) {
      values.noteShare(cache, OFF_HEAP_BYTES);
      if (isHeapUnlimited(cache)) {
        file.note(
            cache,
            "an unlimited heap in front of direct memory holds little; set maxEntriesLocalHeap for more");
      }
      return;
    }
    TierKind wanted = disk ? TierKind.DISK : TierKind.OFF_HEAP;
    String what = disk ? "overflow to disk" : "overflowToOffHeap";
    if (!(disk || offHeap)
        || !target.setDisk(cache, what, wanted, directory, isPersistent(cache))) {
      return;
    }
    if (!disk) {
      file.note(
          cache,
          "overflowToOffHeap becomes a temporary disk tier; for direct memory, give it a "
              + OFF_HEAP_BYTES
              + " and "
              + wanted.advice());
    } else if (!isAskedFor(cache)
        && (cache.attribute("overflowToDisk") != null || cache.child("persistence") != null)) {
      file.note(
          cache, DISK_BYTES + " turns the disk on whatever else is said, as it does in Ehcache");
    }
    translateSize(cache, target, disk);
    long heap = count(cache, "maxEntriesLocalHeap", "maxElementsInMemory");
    if (isHeapUnlimited(cache)) {
      file.note(
          cache,
          "an unlimited heap in front of a disk holds 10,000 entries; set maxEntriesLocalHeap for more");
    }
    if (disk && entries > 0) {
      // Ehcache 2 could hold a heap's worth beside a smaller disk; here the disk holds everything.
      target.set(cache, Setting.DISK_ENTRIES, Math.max(entries, heap));
      if (heap > entries) {
        file.note(cache, "the disk holds every entry, so its limit is raised to the heap's");
      }
    }
  }

  private void translateSize(Element cache, EhcacheFile.Target target, boolean disk) {
    String key = disk ? DISK_BYTES : OFF_HEAP_BYTES;
    long bytes = values.bytes(cache, key, disk ? this::usesDisk : this::usesOffHeap);
    if (bytes > 0) {
      target.set(cache, Setting.DISK_SIZE, bytes + "B");
      values.noteShare(cache, key);
    }
  }

  private boolean isHeapUnlimited(Element cache) {
    return count(cache, "maxEntriesLocalHeap", "maxElementsInMemory") == 0
        && values.bytes(cache, "maxBytesLocalHeap", each -> true) == 0;
  }

  /**
   * A size in bytes turns the disk on, and so does the root's pool; a count of entries does not.
   */
  private boolean usesDisk(Element cache) {
    boolean sized = values.ownBytes(cache, DISK_BYTES) > 0;
    boolean pooled = values.pool(DISK_BYTES) > 0 && cache.attribute("overflowToDisk") == null;
    return isAskedFor(cache) || sized || pooled;
  }

  private boolean isAskedFor(Element cache) {
    boolean overflows = values.flag(cache, "overflowToDisk");
    return isPersistent(cache) || overflows || strategy(cache).equals("LOCALTEMPSWAP");
  }

  private boolean isPersistent(Element cache) {
    boolean restartable = strategy(cache).equals("LOCALRESTARTABLE");
    return values.flag(cache, "diskPersistent") || restartable;
  }

  private boolean usesOffHeap(Element cache) {
    boolean sized = values.ownBytes(cache, OFF_HEAP_BYTES) > 0 || values.pool(OFF_HEAP_BYTES) > 0;
    return cache.attribute("overflowToOffHeap") == null
        ? sized
        : values.flag(cache, "overflowToOffHeap");
  }

  private static String strategy(Element cache) {
    Element persistence = cache.child("persistence");
    return persistence == null
        ? "NONE"
        : EhcacheFile.parse(
            persistence,
            "strategy",
            persistence.required("strategy"),
            text -> Values.keyword(text, "none", "localtempswap", "localrestartable"));
  }
}
