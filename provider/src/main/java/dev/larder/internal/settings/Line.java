package dev.larder.internal.settings;

import dev.larder.internal.threads.Failures;
import dev.larder.jcache.SettingException;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * One key and its value as they were written, and where.
 *
 * @param text the value with its placeholders filled in, and without spaces or quotes around it
 */
public record Line(String source, String key, String value, String text) {
  /** The value is shown as it was written, so that what a placeholder stands for stays private. */
  CacheException badValue(@Nullable String expected) {
    return mistake(expected + ", but found '" + value.strip() + "'");
  }

  CacheException mistake(String problem) {
    return new SettingException(Secrets.hide(key), Secrets.hide(source), Secrets.hide(problem));
  }

  void warn(String problem) {
    Failures.log(Secrets.hide("'" + key + "' in " + source + " " + problem), null);
  }
}
