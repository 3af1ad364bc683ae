package dev.larder.internal.settings;

import static java.util.Objects.requireNonNullElse;

import dev.larder.internal.threads.Failures;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Finds and reads the settings file that a manager's URI names, never over a network. */
public final class Locations {
  /** Clients build MBean names from it, so it has no character that they would have to replace. */
  public static final URI DEFAULT_URI = URI.create("larder");

  private static final String DEFAULT_FILE = "larder.properties";
  private static final int MOST_BYTES = 1 << 20;

  static final String FORMATS =
      "Larder reads only Java properties and Ehcache's XML; write lines such as"
          + " 'larder.books.maximum-size = 1000' in a file that ends in .properties";

  /** What class loaders of the JDK, Spring Boot, application servers and OSGi hand out. */
  private static final Set<String> LOCAL_SCHEMES =
      Set.of(
          "file",
          "jar",
          "nested",
          "jrt",
          "resource",
          "war",
          "zip",
          "wsjar",
          "vfs",
          "vfsfile",
          "vfszip",
          "bundle",
          "bundleentry",
          "bundleresource");

  /** A scheme, and the host after it if there is one. Archive URLs stack several schemes. */
  private static final Pattern SCHEME = Pattern.compile("\\G([A-Za-z][\\w+.-]+):(?://([^/]*))?");

  private Locations() {}

  /** A file's name, fit for a message, and its contents. */
  record Contents(String name, ByteArrayOutputStream bytes) {}

  /** Returns null if the URI is only a name. */
  static @Nullable Contents read(URI uri, ClassLoader loader) {
    String name = Secrets.hide(uri.equals(DEFAULT_URI) ? DEFAULT_FILE : uri);
    try {
      URL url = locate(uri, loader);
      if (url == null) {
        return null;
      }
      URLConnection connection = url.openConnection();
      // A cached connection would keep an application's jar open after it is undeployed.
      connection.setUseCaches(false);
      try (InputStream in = connection.getInputStream()) {
        var bytes = new ByteArrayOutputStream();
        bytes.write(in.readNBytes(MOST_BYTES + 1));
        if (bytes.size() > MOST_BYTES) {
          throw new IOException("it is larger than 1 MB");
        }
        return new Contents(Secrets.hide(url), bytes);
      }
    } catch (IOException | IllegalArgumentException e) {
      // The cause is left out: its message may repeat the URI with its credentials.
      throw new CacheException(
          "Cannot read the settings file %s: %s"
              .formatted(name, Secrets.hide(requireNonNullElse(e.getMessage(), e))));
    }
  }

  private static @Nullable URL locate(URI uri, ClassLoader loader) throws IOException {
    if (uri.equals(DEFAULT_URI)) {
      return defaultFile(loader);
    }
    String scheme = requireNonNullElse(uri.getScheme(), "").toLowerCase(Locale.ROOT);
    String rest = uri.getSchemeSpecificPart();
    if (scheme.equals("classpath")) {
      return found(onClassPath(rest, loader), "it is not on the class path");
    }
    if (LOCAL_SCHEMES.contains(scheme)) {
      checkLocal(uri);
      return uri.toURL();
    }
    if (!rest.matches("(?is).*\\.(properties|xml)")) {
      warnIfFile(
          uri, scheme.length() > 1 ? null : scheme.isEmpty() ? rest : scheme + ":" + rest, loader);
      return null;
    }
    // One letter is a Windows drive.
    if (scheme.length() > 1) {
      Failures.log(
          "The manager's URI " + Secrets.hide(uri) + " is not local, so it is only a name", null);
      return null;
    }
    if (rest.startsWith("//")) {
      throw new IOException("it is on another host");
    }
    return found(
        fileOrResource(scheme.isEmpty() ? rest : scheme + ":" + rest, loader),
        "it is neither a file nor on the class path");
  }

  private static @Nullable URL defaultFile(ClassLoader loader) {
    URL url = loader.getResource(DEFAULT_FILE);
    if (url == null) {
      for (String name :
          List.of(
              "larder.yml",
              "larder.yaml",
              "larder.json",
              "larder.conf",
              "larder.toml",
              "larder.xml")) {
        if (loader.getResource(name) != null) {
          Failures.log(
              "%s on the class path is not read; the default URI stands for %s"
                  .formatted(name, DEFAULT_FILE),
              null);
        }
      }
    }
    return url;
  }

  /** Whether a file's name promises a format that Larder does not read. */
  static boolean isOtherFormat(String name) {
    return name.matches("(?is).*\\.(ya?ml|json5?|toml|conf|hocon|ini|groovy)([?#].*)?");
  }

  /**
   * Logs a URI that is only a name, if it seems meant as a file. The path is that of a bare one.
   */
  private static void warnIfFile(URI uri, @Nullable String path, ClassLoader loader) {
    String advice;
    if (isOtherFormat(uri.getSchemeSpecificPart())) {
      advice = FORMATS;
    } else if (uri.getSchemeSpecificPart()
            .matches("(?is).*\\.(props?|propert\\w*|xml|cfg|txt)\\b.*")
        || (path != null && seemsFile(path, loader))) {
      advice =
          "to have a file read, end its name in .properties or .xml, or begin the URI with file: or classpath:";
    } else {
      return;
    }
    Failures.log(
        "The manager's URI %s is only a name, and gives no settings: %s"
            .formatted(Secrets.hide(uri), advice),
        null);
  }

  private static boolean seemsFile(String path, ClassLoader loader) {
    // The form comes first, since for two slashes Windows would ask another host.
    return path.matches("(?s)(\\.{0,2}|~|[a-z]:)/.*")
        || new File(path).isFile()
        || (path.contains(".") && onClassPath(path, loader) != null);
  }

  private static @Nullable URL fileOrResource(String path, ClassLoader loader) throws IOException {
    Path file = Path.of(path);
    return Files.isRegularFile(file) ? file.toUri().toURL() : onClassPath(path, loader);
  }

  private static @Nullable URL onClassPath(String path, ClassLoader loader) {
    return loader.getResource(path.replaceFirst("^/+", ""));
  }

  private static URL found(@Nullable URL url, String otherwise) throws IOException {
    if (url == null) {
      throw new IOException(otherwise);
    }
    return url;
  }

  /** An archive's URL can wrap a remote one, and the JDK reads {@code file://host/} by FTP. */
  private static void checkLocal(URI uri) throws IOException {
    for (Matcher matcher = SCHEME.matcher(uri.toString()); matcher.find(); ) {
      String scheme = matcher.group(1).toLowerCase(Locale.ROOT);
      String host = requireNonNullElse(matcher.group(2), "");
      boolean remoteFile =
          scheme.equals("file")
              && (host.isEmpty()
                  ? uri.toString().startsWith("//", matcher.end())
                  : !host.equalsIgnoreCase("localhost"));
      if (remoteFile || !LOCAL_SCHEMES.contains(scheme)) {
        throw new IOException("it is on another host, and nothing is fetched over a network");
      }
    }
  }
}
