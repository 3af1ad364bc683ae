package dev.larder.jcache;

import static java.util.Objects.requireNonNull;

import dev.larder.internal.settings.Locations;
import dev.larder.internal.settings.Sources;
import java.net.URI;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;

/**
 * Builds a manager that nothing else shares, for a framework that has a configuration of its own.
 * The manager reads no system properties, and takes values as they are, with no placeholders.
 */
public final class ManagerBuilder {
  private final URI name;
  private final ClassLoader loader;
  private final Sources sources = new Sources();
  private URI file = Locations.DEFAULT_URI;
  private BiConsumer<String, LarderConfiguration<?, ?>> completion = (cache, configuration) -> {};

  /**
   * @param name the manager's URI, which its MBeans show
   * @param loader finds the settings file, and the classes that settings name or a tier reads
   */
  public ManagerBuilder(URI name, ClassLoader loader) {
    this.name = requireNonNull(name, "name");
    this.loader = requireNonNull(loader, "loader");
  }

  /**
   * Adds a source of settings, which is weaker than those added before and stronger than the file.
   * A setting's name may also be in camel case, or have underscores.
   *
   * @param values by {@code larder.<cache name or pattern>.<setting>}
   * @param origin says where a key was written, for messages
   */
  public ManagerBuilder addSettings(Map<String, String> values, UnaryOperator<String> origin) {
    sources.addSettings(values, origin);
    return this;
  }

  /**
   * As {@link #addSettings}, for environment variables. {@code LARDER_BOOKSBYISBN_MAXIMUM_SIZE} is
   * for the cache whose name has those letters and digits, in any case, and does not declare it.
   * {@code LARDER_MAXIMUM_SIZE} is for all caches. A variable that ends in no setting is passed
   * over, with a warning if it seems meant as one.
   */
  public ManagerBuilder addVariables(Map<String, String> variables, UnaryOperator<String> origin) {
    sources.addVariables(variables, origin);
    return this;
  }

  /**
   * Names the properties or Ehcache file, as a manager's URI does. By default it is {@code
   * larder.properties} on the class path, if there is one.
   */
  public ManagerBuilder file(URI location) {
    file = requireNonNull(location, "location");
    return this;
  }

  /** Gives code the last word on each cache's configuration, after the settings have had theirs. */
  public ManagerBuilder completeWith(BiConsumer<String, LarderConfiguration<?, ?>> lastWord) {
    completion = completion.andThen(lastWord);
    return this;
  }

  /**
   * Reads the file and checks the settings.
   *
   * @throws SettingException for the first mistake, which may be a tier whose jar is missing
   */
  public LarderCacheManager build() {
    return new LarderCachingProvider().openOwn(name, loader, file, sources, completion);
  }
}
