package dev.larder.jcache;

import javax.cache.CacheException;

/** A setting is misspelt, has a bad value, or lacks its partner. The message has the fix. */
public final class SettingException extends CacheException {
  private static final long serialVersionUID = 1;

  private final String key;
  private final String origin;
  private final String problem;

  /** None of the texts may hold a password. */
  public SettingException(String key, String origin, String problem) {
    super("Bad setting '" + key + "' in " + origin + ": " + problem);
    this.key = key;
    this.origin = origin;
    this.problem = problem;
  }

  /** Returns the key as it was written. */
  public String getKey() {
    return key;
  }

  /** Returns where it was written. */
  public String getOrigin() {
    return origin;
  }

  /** Returns what is wrong with it. */
  public String getProblem() {
    return problem;
  }
}
