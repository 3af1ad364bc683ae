package dev.larder.internal.ehcache;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads from Ehcache 3's copiers whether a cache copies. None of them is ever loaded. */
final class Ehcache3Copiers {
  private static final String IDENTITY = "org\\.ehcache\\..*\\.IdentityCopier";
  private static final String SERIALIZING = "org\\.ehcache\\..*\\.SerializingCopier";

  private final EhcacheFile file;
  private final List<Element> defaults;

  Ehcache3Copiers(EhcacheFile file, Element root) {
    this.file = file;
    defaults =
        root.all("default-copiers").stream().flatMap(each -> each.all("copier").stream()).toList();
  }

  /** Returns whether the copier of a type copies, if it has one of its own or by default. */
  Optional<Boolean> copies(@Nullable Element type, Element cache) {
    String name = type == null || type.text().isEmpty() ? "java.lang.Object" : type.text();
    String copier = type == null ? null : type.attribute("copier");
    for (Element each : defaults) {
      if (copier == null && each.required("type").strip().equals(name)) {
        copier = each.text();
      }
    }
    if (copier == null) {
      return Optional.empty();
    }
    boolean identity = copier.strip().matches(IDENTITY);
    if (!identity && !copier.strip().matches(SERIALIZING)) {
      file.note(
          requireNonNullElse(type, cache),
          "the copier " + copier + " is replaced by Larder's, which copies as serialization would");
    }
    return Optional.of(!identity);
  }

  /** Ehcache matches the defaults with the types that the code gives, which no file can show. */
  void noteDefaults() {
    for (Element each : defaults) {
      String type = each.required("type");
      if (!each.text().matches(SERIALIZING)) {
        file.note(
            each,
            "the default copier for %s reaches a cache that code creates only through a template of that type; otherwise set store-by-value"
                .formatted(type));
      }
    }
  }
}
