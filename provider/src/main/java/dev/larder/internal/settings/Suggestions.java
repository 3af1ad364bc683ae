package dev.larder.internal.settings;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the setting that a wrong name stands for. */
final class Suggestions {
  /** Each setting by its own name, and by those that other caches give it, in letters alone. */
  private static final Map<String, Setting> NAMES = new LinkedHashMap<>();

  private static final Pattern UNIT = Pattern.compile("(in)?(seconds|secs?|millis|ms|minutes)$");

  static {
    for (Setting setting : Setting.values()) {
      NAMES.put(letters(setting.label()), setting);
    }
    call(Setting.MAXIMUM_SIZE, "maxsize size max maximum maxentries maximumentries entries limit");
    call(Setting.MAXIMUM_SIZE, "capacity entrycapacity maxcapacity maxelements maxitems maxcount");
    call(Setting.MAXIMUM_SIZE, "heap heapsize heapentries maxentrieslocalheap maxelementsinmemory");
    call(Setting.MAXIMUM_SIZE, "sizelimit cachesize maxidleentries");
    call(Setting.MAXIMUM_WEIGHT, "maxweight weight");
    call(Setting.MAXIMUM_MEMORY, "memory maxmemory maxbytes maximumbytes maxbyteslocalheap");
    call(Setting.OFF_HEAP_SIZE, "offheap maxbyteslocaloffheap overflowtooffheap directmemory");
    call(Setting.EXPIRE_AFTER_WRITE, "ttl timetolive expire expires expiry expiration expireafter");
    call(Setting.EXPIRE_AFTER_WRITE, "lifetime lifespan maxage eternal defaultttl entryttl");
    call(Setting.EXPIRE_AFTER_WRITE, "expireaftercreate expireafterupdate expirypolicy");
    call(Setting.EXPIRE_AFTER_ACCESS, "tti timetoidle idle maxidle idletime idletimeout");
    call(Setting.EXPIRE_AFTER_ACCESS, "maxidletime expireafterread expireafteridle");
    call(Setting.REFRESH_AFTER_WRITE, "refresh refreshafter refreshahead refreshinterval");
    call(Setting.REFRESH_BATCH_SIZE, "batchsize refreshbatch bulkrefresh");
    call(Setting.STALE_IF_ERROR, "stale staleonerror servestale failsafe resilience");
    call(Setting.LOAD_TIMEOUT, "loadertimeout loadingtimeout hardtimeout");
    call(Setting.CACHE_ABSENT, "absent cachenull cachenulls cachenullvalues negativettl");
    call(Setting.EXPIRY_JITTER, "jitter ttljitter expirejitter");
    call(Setting.EVICTION, "policy evictionpolicy memorystoreevictionpolicy");
    call(Setting.STORE_BY_VALUE, "byvalue copy copyonread copyonwrite storebyreference");
    call(Setting.STATISTICS, "stats recordstats enablestatistics statisticsenabled metrics");
    call(Setting.MANAGEMENT, "jmx mbeans enablemanagement managementenabled");
    call(Setting.LOADER, "cacheloader cacheloaderfactory");
    call(Setting.WRITER, "cachewriter cachewriterfactory");
    call(Setting.KEY_TYPE, "keyclass");
    call(Setting.VALUE_TYPE, "valueclass");
    call(Setting.CODEC, "serializer valueserializer");
    call(Setting.DISK_DIRECTORY, "disk dir directory path folder diskdir diskpath diskstore");
    call(Setting.DISK_DIRECTORY, "diskfolder diskstorepath overflowtodisk");
    call(Setting.DISK_SIZE, "maxdisksize diskmaxsize maxbyteslocaldisk");
    call(Setting.DISK_ENTRIES, "maxentrieslocaldisk maxelementsondisk maxdiskentries");
    call(Setting.DISK_PERSISTENT, "persistent persistence persist");
    call(Setting.REDIS_URI, "redis uri url redisurl host redishost redisport redisaddress");
    call(Setting.REDIS_URI, "password redispassword redisusername redisdatabase");
    call(Setting.REDIS_PREFIX, "prefix keyprefix rediskeyprefix namespace");
    call(Setting.REDIS_TIMEOUT, "timeout");
    call(Setting.REDIS_CREDENTIALS, "credentials");
    call(Setting.ALLOWED_CLASSES, "allowlist whitelist trustedpackages");
  }

  private Suggestions() {}

  private static void call(Setting setting, String names) {
    for (String name : names.split(" ", -1)) {
      NAMES.put(name, setting);
    }
  }

  /** Returns the setting whose name, in any spelling, ends a key. The longest name counts. */
  static @Nullable Setting ending(String key) {
    for (int at = 0; at < key.length(); at++) {
      if (at == 0 || ".-_".indexOf(key.charAt(at - 1)) >= 0) {
        Setting found = NAMES.get(letters(key.substring(at)));
        if (found != null) {
          return found;
        }
      }
    }
    return null;
  }

  /** Returns the likeliest setting for a key that ends in none. */
  static Setting nearest(String key) {
    String label = letters(key.substring(key.lastIndexOf('.') + 1));
    String closest =
        Collections.min(NAMES.keySet(), Comparator.comparingInt(n -> Names.distance(n, label)));
    // A slip in a long name, as in "disk-sise" or "dsik-size", says more than its last word.
    boolean slip =
        !closest.equals(label) && label.length() > 6 && Names.distance(closest, label) <= 2;
    Setting ending = slip ? null : ending(key);
    return ending != null ? ending : NAMES.getOrDefault(closest, Setting.MAXIMUM_SIZE);
  }

  /**
   * Returns the setting that the end of a variable's name is a slip or another word for. Words of
   * Redis and of paths are left out, since a platform sets such variables for a service of any
   * name.
   */
  static @Nullable Setting slipped(String variable) {
    Setting named = ending(variable);
    if (named != null) {
      return named.isOfTier() ? null : named;
    }
    for (int at = 0; at < variable.length(); at++) {
      String end = at == 0 || variable.charAt(at - 1) == '_' ? letters(variable.substring(at)) : "";
      for (Setting setting : Setting.values()) {
        if (end.length() > 6 && Names.distance(letters(setting.label()), end) <= 2) {
          return setting;
        }
      }
    }
    return null;
  }

  private static String letters(String name) {
    return UNIT.matcher(name.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "")).replaceFirst("");
  }
}
