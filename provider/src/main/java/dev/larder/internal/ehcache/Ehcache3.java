package dev.larder.internal.ehcache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.settings.Placeholders;
import dev.larder.internal.settings.Rule;
import dev.larder.internal.settings.Setting;
import dev.larder.internal.settings.Values;
import dev.larder.internal.size.Sizes;
import dev.larder.internal.tier.TierKind;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Translates a file whose root is {@code <config>}. */
final class Ehcache3 {
  /** With no heap tier, Larder still keeps the hottest few entries there. */
  private static final long HOT_ENTRIES = 100;

  private final EhcacheFile file;
  private final Element root;
  private final Map<String, Element> templates = new HashMap<>();
  private final @Nullable Element persistence;
  private final Ehcache3Copiers copiers;
  private @Nullable String directory;

  Ehcache3(EhcacheFile file, Element root) {
    this.file = file;
    this.root = root;
    copiers = new Ehcache3Copiers(file, root);
    persistence = root.child("persistence");
    for (Element template : root.all("cache-template")) {
      template.subjects.add("the template '" + template.required("name") + "'");
      if (templates.put(template.required("name"), template) != null) {
        throw template.mistake(
            "the template '" + template.required("name") + "' is declared twice");
      }
    }
  }

  void translate() {
    for (Element cache : root.all("cache")) {
      String subject = "the cache '" + fill(cache, cache.required("alias")) + "'";
      cache.subjects.add(subject);
      Optional.ofNullable(template(cache, "uses-template"))
          .ifPresent(used -> used.subjects.add(subject));
    }
    root.children.stream()
        .filter(child -> !child.name.equals("cache-template"))
        .forEach(EhcacheFile::refuseFatal);
    Set<Element> unused = new HashSet<>(templates.values());
    for (Element cache : root.all("cache")) {
      List<Element> layers = new ArrayList<>(List.of(cache));
      Optional.ofNullable(template(cache, "uses-template")).ifPresent(layers::add);
      layers.forEach(unused::remove);
      translate(layers, file.declare(cache, fill(cache, cache.required("alias"))));
    }
    for (Element service : root.all("service")) {
      for (Element defaults : service.all("defaults")) {
        translateDefaults(defaults, unused);
      }
    }
    // This comes last, so that any other rule beats it.
    file.new Target("*", Rule.Reach.ANY_DECLARED).set(root, Setting.STATISTICS, true);
    copiers.noteDefaults();
    for (Element template : unused) {
      file.note(
          template,
          "no cache uses the template '%s'; name it as the default-template of <jsr107:defaults> to apply it to caches that code creates"
              .formatted(template.required("name")));
      template.skipAll();
    }
    if (persistence != null) {
      persistence.required("directory");
    }
  }

  private void translateDefaults(Element defaults, Set<Element> unused) {
    Set<String> mapped = new HashSet<>();
    for (Element cache : defaults.all("cache")) {
      String name = cache.required("name");
      cache.subjects.add("the cache '" + name + "'");
      cache.required("template");
      Element template = requireNonNull(template(cache, "template"));
      template.subjects.addAll(cache.subjects);
      unused.remove(template);
      if (!mapped.add(name)) {
        file.note(cache, "a second template for one name only adds to the first; remove one");
      }
      // Even a template that says nothing takes the place of the default one.
      file.new Target(name, Rule.Reach.EXEMPT).set(cache, Setting.DECLARE, false);
      translate(List.of(template), file.new Target(name, Rule.Reach.CREATED));
    }
    Element template = template(defaults, "default-template");
    if (template != null) {
      unused.remove(template);
      translate(List.of(template), file.new Target("*", Rule.Reach.ANY_CREATED));
    }
    if (!requireNonNullElse(defaults.attribute("jsr-107-compliant-atomics"), "true")
        .strip()
        .matches("true|1")) {
      file.note(
          defaults,
          "jsr-107-compliant-atomics is always true: putIfAbsent, replace and remove never call a loader");
    }
    translateBeans(defaults, file.new Target("*", Rule.Reach.PATTERN));
  }

  private @Nullable Element template(Element user, String attribute) {
    String name = user.attribute(attribute);
    if (name != null && !templates.containsKey(name)) {
      throw user.mistake("there is no template '" + name + "'");
    }
    return templates.get(name);
  }

  /** The layers are a cache and its template, or a template alone; the first to speak wins. */
  private void translate(List<Element> layers, EhcacheFile.Target target) {
    layers.forEach(EhcacheFile::refuseFatal);
    Element expiry = first(layers, "expiry");
    if (expiry != null) {
      translateExpiry(expiry, target);
    }
    Element mbeans = first(layers, "mbeans");
    if (mbeans != null) {
      translateBeans(mbeans, target);
    }
    boolean serialized = translateResources(layers, target);
    Map<Setting, Boolean> copied = new EnumMap<>(Setting.class);
    for (Setting setting : List.of(Setting.KEY_TYPE, Setting.VALUE_TYPE)) {
      Element type = first(layers, setting.label());
      // A template's types need only be supertypes of those that the code gives.
      if (type != null && target.reach == Rule.Reach.DECLARED) {
        target.setType(type, setting, fill(type, type.text()));
      } else if (type != null && !type.text().matches("(java\\.lang\\.Object)?")) {
        file.note(
            type,
            "a cache that code creates has the code's types, and a template's are not checked");
      }
      copiers.copies(type, layers.get(0)).ifPresent(copies -> copied.put(setting, copies));
    }
    if (target.reach == Rule.Reach.DECLARED || !copied.isEmpty()) {
      target.set(layers.get(0), Setting.STORE_BY_VALUE, serialized || copied.containsValue(true));
    }
    if (!serialized
        && copied.containsValue(true)
        && !copied.getOrDefault(Setting.VALUE_TYPE, false)) {
      file.note(layers.get(0), "a copier for keys makes Larder copy the values too");
    }
  }

  /** Returns the first layer's element of a name. Those that it overrides count as read. */
  private static @Nullable Element first(List<Element> layers, String name) {
    List<Element> found =
        layers.stream().map(layer -> layer.child(name)).filter(Objects::nonNull).toList();
    found.stream().skip(1).forEach(Element::skipAll);
    return found.isEmpty() ? null : found.get(0);
  }

  private void translateExpiry(Element expiry, EhcacheFile.Target target) {
    if (expiry.children.size() != 1) {
      throw expiry.mistake("it takes exactly one of <ttl>, <tti> and <none>");
    }
    Element choice = requireNonNull(expiry.child(expiry.children.get(0).name));
    switch (choice.name) {
      case "none" -> target.set(choice, Setting.EXPIRE_AFTER_WRITE, "never");
      case "ttl" -> target.set(choice, Setting.EXPIRE_AFTER_WRITE, duration(choice));
      case "tti" -> target.set(choice, Setting.EXPIRE_AFTER_ACCESS, duration(choice));
      default ->
          throw choice.mistake(
              "Larder cannot run the expiry '"
                  + choice.text()
                  + "'; use <ttl>, <tti> or <none>, or give a javax.cache ExpiryPolicy in code");
    }
  }

  private static Duration duration(Element element) {
    String unit =
        EhcacheFile.parse(
            element,
            "unit",
            requireNonNullElse(element.attribute("unit"), "seconds"),
            text ->
                Values.keyword(
                    text, "nanos", "micros", "millis", "seconds", "minutes", "hours", "days"));
    try {
      return Duration.of(amount(element), ChronoUnit.valueOf(unit));
    } catch (ArithmeticException longerThanAnyClock) {
      return Duration.ofDays(365_000);
    }
  }

  private void translateBeans(Element element, EhcacheFile.Target target) {
    for (Setting setting : List.of(Setting.STATISTICS, Setting.MANAGEMENT)) {
      String text = element.attribute("enable-" + setting.label());
      if (text != null) {
        target.set(
            element,
            setting,
            fill(element, text).strip().replaceFirst("^1$", "true").replaceFirst("^0$", "false"));
      }
    }
  }

  /** Returns whether Ehcache would have kept the entries serialized. */
  private boolean translateResources(List<Element> layers, EhcacheFile.Target target) {
    Element resources = first(layers, "resources");
    Element heap = first(layers, "heap");
    // As in Ehcache, a template's <heap> beats even the cache's own <resources>.
    if (heap != null && resources != null) {
      file.note(resources, "a <heap> outside <resources> takes their place, as it does in Ehcache");
      resources.skipAll();
      resources = null;
    }
    heap = resources == null ? heap : resources.child("heap");
    if (heap != null
        && "entries".equalsIgnoreCase(requireNonNullElse(heap.attribute("unit"), "entries"))) {
      target.set(heap, Setting.MAXIMUM_SIZE, amount(heap));
    } else if (heap != null) {
      target.setHeapBytes(heap, bytes(heap));
    }
    Element disk = resources == null ? null : resources.child("disk");
    Element offHeap = resources == null ? null : resources.child("offheap");
    if (disk != null && offHeap != null) {
      file.note(offHeap, "<offheap> above a <disk> is left to the operating system's file cache");
      offHeap.skipAll();
    }
    Element lowest = disk != null ? disk : offHeap;
    if (lowest != null) {
      translateTier(lowest, target, heap != null);
    }
    return lowest != null;
  }

  private void translateTier(Element tier, EhcacheFile.Target target, boolean hasHeap) {
    long bytes = bytes(tier);
    String flag = requireNonNullElse(tier.attribute("persistent"), "false").strip();
    boolean persistent =
        flag.equals("1")
            || (!flag.equals("0")
                && EhcacheFile.parse(tier, "persistent", fill(tier, flag), Values::flag));
    if (persistent && persistence == null) {
      throw tier.mistake("it is persistent, so <config> needs a <persistence directory=\"...\"/>");
    }
    String directory =
        persistence != null && tier.name.equals("disk")
            ? directory(persistence)
            : System.getProperty("java.io.tmpdir");
    boolean tiered = setTier(tier, target, bytes, directory, persistent);
    if (!hasHeap && tiered) {
      file.note(tier, "with no <heap>, " + HOT_ENTRIES + " entries are kept there all the same");
      target.set(tier, Setting.MAXIMUM_SIZE, HOT_ENTRIES);
    } else if (!hasHeap) {
      // That size was never meant for the heap, and may well be beyond it.
      long most = Math.min(bytes, Runtime.getRuntime().maxMemory() / 4);
      file.note(tier, "with no <heap>, its size bounds the heap, up to a quarter of that");
      target.setHeapBytes(tier, most);
    }
  }

  /** Returns false if there is no tier to be had. A disk stands in for direct memory. */
  private boolean setTier(
      Element tier, EhcacheFile.Target target, long bytes, String directory, boolean persistent) {
    TierKind wanted = tier.name.equals("disk") ? TierKind.DISK : TierKind.OFF_HEAP;
    if (wanted == TierKind.OFF_HEAP && !persistent && target.setOffHeap(tier, bytes)) {
      return true;
    }
    if (!target.setDisk(tier, "<" + tier.name + ">", wanted, directory, persistent)) {
      return false;
    }
    if (wanted == TierKind.OFF_HEAP) {
      file.note(
          tier, "<offheap> becomes a temporary disk tier; for direct memory, " + wanted.advice());
    }
    target.set(tier, Setting.DISK_SIZE, bytes + "B");
    return true;
  }

  private String directory(Element persistence) {
    if (directory == null) {
      String path = persistence.required("directory");
      String meant = fill(persistence, path);
      String verbatim =
          path.contains("${") ? Values.unquote(Placeholders.fillVerbatim(path)) : path;
      directory = EhcacheFile.directory(persistence, meant, verbatim);
    }
    return directory;
  }

  private static long bytes(Element element) {
    return EhcacheFile.parse(
        element,
        "its size",
        amount(element) + requireNonNullElse(element.attribute("unit"), "B"),
        Sizes::bytes);
  }

  private static long amount(Element element) {
    long amount =
        EhcacheFile.parse(element, "its value", fill(element, element.text()), Values::count);
    if (amount == 0) {
      throw element.mistake("its value must be above zero");
    }
    return amount;
  }

  private static String fill(Element where, String text) {
    try {
      return text.contains("${") ? Values.unquote(Placeholders.fill(text)) : text;
    } catch (IllegalArgumentException e) {
      throw where.mistake("" + e.getMessage());
    }
  }
}
