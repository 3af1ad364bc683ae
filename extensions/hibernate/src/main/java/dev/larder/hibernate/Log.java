package dev.larder.hibernate;

/** Warnings, which go where Larder's own do. */
final class Log {
  private static final System.Logger LOGGER = System.getLogger("dev.larder.hibernate");

  private Log() {}

  static void warn(String message) {
    LOGGER.log(System.Logger.Level.WARNING, message);
  }
}
