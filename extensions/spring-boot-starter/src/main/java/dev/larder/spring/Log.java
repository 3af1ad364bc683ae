package dev.larder.spring;

import org.jspecify.annotations.Nullable;

/** The starter's warnings, which go where Larder's own do. */
final class Log {
  private static final System.Logger LOGGER = System.getLogger("dev.larder.spring");

  private Log() {}

  static void warn(String message, @Nullable Throwable cause) {
    LOGGER.log(System.Logger.Level.WARNING, message, cause);
  }
}
