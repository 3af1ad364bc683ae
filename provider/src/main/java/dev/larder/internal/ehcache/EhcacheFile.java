package dev.larder.internal.ehcache;

import dev.larder.internal.settings.Classes;
import dev.larder.internal.settings.Line;
import dev.larder.internal.settings.Places;
import dev.larder.internal.settings.Rule;
import dev.larder.internal.settings.Setting;
import dev.larder.internal.tier.TierKind;
import dev.larder.internal.tier.TierProvider;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Translates a file of Ehcache 2 or 3 into rules. This class has what the two versions share. */
public final class EhcacheFile {
  private static final String USE_REDIS =
      "Larder's nodes share a cache through Redis; remove it, add larder-redis and set redis-uri";
  private static final String USE_JCACHE =
      "Larder cannot run Ehcache's loaders and writers; remove it, and name a javax.cache CacheLoader or CacheWriter in the settings 'loader' and 'writer'";
  private static final String NO_TRANSACTIONS =
      "Larder's caches take no part in transactions; remove it only if the application can do without";

  /** The elements that cannot be ignored, by a pattern for their names. */
  private static final Map<String, String> FATAL =
      Map.of(
          "cacheManagerPeer(Provider|Listener)Factory|terracotta(Config)?|cluster(ed.*)?",
              USE_REDIS,
          "cacheWriter(Factory)?|cacheLoaderFactory|loader-writer", USE_JCACHE,
          "xa-store|jta-tm", NO_TRANSACTIONS,
          "include", "no other file is read; copy its contents here");

  private final ClassLoader loader;
  private final Rule.Origin origin;
  private final List<Rule> rules = new ArrayList<>();
  private final Set<String> declared = new HashSet<>();
  private final Notes notes = new Notes();

  private EhcacheFile(ClassLoader loader, Rule.Origin origin) {
    this.loader = loader;
    this.origin = origin;
  }

  /** Returns the rules, stronger before weaker, and logs what has no counterpart. */
  public static List<Rule> translate(String name, byte[] bytes, ClassLoader loader) {
    Element root = XmlFile.parse(name, bytes);
    EhcacheFile file =
        new EhcacheFile(
            loader, root.name.equals("ehcache") ? Rule.Origin.EHCACHE_2 : Rule.Origin.EHCACHE_3);
    switch (root.name) {
      case "ehcache" -> new Ehcache2(file, root).translate();
      case "config" -> new Ehcache3(file, root).translate();
      default ->
          throw root.mistake(
              "Larder reads Java properties, and XML whose root is Ehcache 2's <ehcache> or Ehcache 3's <config>");
    }
    root.forEachUnread(
        (what, where) -> file.note(where, what + " has no counterpart in Larder, and is ignored"));
    file.notes.log();
    return file.rules;
  }

  /** Logs something once, at the first place where it applies. */
  void note(Element where, String note) {
    notes.add(where, note);
  }

  /** Fails if an element, or one within it, would change what is correct if it were ignored. */
  static void refuseFatal(Element element) {
    for (Element each : element.descendants().toList()) {
      if (each.name.equals("terracotta") && "false".equals(each.attributes.get("clustered"))) {
        continue;
      }
      FATAL.forEach(
          (names, advice) -> {
            if (each.name.matches(names)) {
              throw each.mistake(advice);
            }
          });
      if (each.attributes
          .getOrDefault("class", "")
          .matches("(?i).*(replicat|\\.distribution\\.).*")) {
        throw each.mistake("it sets up replication. " + USE_REDIS);
      }
      if (!each.attributes.getOrDefault("transactionalMode", "off").equalsIgnoreCase("off")) {
        throw each.mistake("it has a transactionalMode. " + NO_TRANSACTIONS);
      }
      if (each.name.equals("persistence")
          && "distributed".equalsIgnoreCase(each.attributes.get("strategy"))) {
        throw each.mistake("it is distributed. " + USE_REDIS);
      }
    }
  }

  /** Parses a value, and reports a bad one against its place. */
  static <T> T parse(Element where, String what, String text, Function<String, T> parser) {
    try {
      return parser.apply(text.strip());
    } catch (IllegalArgumentException e) {
      throw where.mistake("%s: %s, but found '%s'".formatted(what, e.getMessage(), text));
    }
  }

  /** Returns the directory that a path stands for, given its reading as meant and its verbatim. */
  static String directory(Element where, String meant, String verbatim) {
    String path =
        Places.directory(
                new Line(where.place(), where.name, meant, meant), verbatim, /* doubtful= */ false)
            .text();
    // To Ehcache that is a name like any other.
    return path.equalsIgnoreCase("none") ? "./" + path : path;
  }

  Target declare(Element cache, String name) {
    if (!declared.add(name)) {
      throw cache.mistake("the cache '" + name + "' is declared twice");
    }
    return new Target(name, Rule.Reach.DECLARED);
  }

  /** The cache or caches that one element configures. */
  final class Target {
    private final String name;
    final Rule.Reach reach;

    Target(String name, Rule.Reach reach) {
      this.name = name;
      this.reach = reach;
    }

    void set(Element where, Setting setting, Object value) {
      String text = value.toString();
      rules.add(
          new Rule(
              name,
              setting,
              new Line(where.place(), name + "." + setting.label(), text, text),
              reach,
              origin));
    }

    /** A class that is missing can have no instances, so its absence lets nothing wrong in. */
    void setType(Element where, Setting setting, String type) {
      try {
        if (!type.isEmpty() && Classes.type(type, loader) != Object.class) {
          set(where, setting, type);
        }
      } catch (IllegalArgumentException missing) {
        note(where, "the class " + type + " is not on the class path, so that type is not checked");
      }
    }

    void setHeapBytes(Element where, long bytes) {
      set(where, Setting.MAXIMUM_MEMORY, bytes + "B");
    }

    /** Returns false if there is no tier off the heap to be had. */
    boolean setOffHeap(Element where, long bytes) {
      boolean installed = TierProvider.find(TierKind.OFF_HEAP, loader).isPresent();
      if (installed) {
        set(where, Setting.OFF_HEAP_SIZE, bytes + "B");
      }
      return installed;
    }

    /** Returns false if there is no disk tier to be had, and the cache can do without. */
    boolean setDisk(
        Element where, String what, TierKind wanted, String directory, boolean persistent) {
      if (TierProvider.find(TierKind.DISK, loader).isPresent()) {
        set(where, Setting.DISK_DIRECTORY, directory);
        set(where, Setting.DISK_PERSISTENT, persistent);
        return true;
      }
      if (persistent) {
        throw where.mistake(
            "its entries are to be persistent; add dev.larder:larder-disk to the class path");
      }
      note(
          where,
          "%s needs dev.larder:larder-%s on the class path; without it, the cache holds only what its heap does"
              .formatted(what, wanted.id));
      return false;
    }
  }
}
