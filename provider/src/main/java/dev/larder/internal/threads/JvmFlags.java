package dev.larder.internal.threads;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code -XX} options of the running JVM, whether they were given or chosen by it. */
public final class JvmFlags {
  private JvmFlags() {}

  /** Returns nothing if the JVM has no such flag. A size is in bytes. */
  public static Optional<String> get(String name) {
    try {
      return Optional.ofNullable(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class))
          .map(bean -> bean.getVMOption(name).getValue())
          .or(() -> given(name));
    } catch (RuntimeException | LinkageError unknown) {
      return given(name);
    }
  }

  /** Without the module {@code jdk.management}, only what was given is known. The last counts. */
  private static Optional<String> given(String name) {
    Pattern flag =
        Pattern.compile("-XX:(?:([+-])%1$s|%1$s=(\\d{1,18})([kKmMgGtT]?))".formatted(name));
    String value = null;
    for (String argument : ManagementFactory.getRuntimeMXBean().getInputArguments()) {
      Matcher found = flag.matcher(argument);
      if (found.matches() && found.group(1) != null) {
        value = String.valueOf(found.group(1).equals("+"));
      } else if (found.matches()) {
        int shift = 10 * " kmgt".indexOf(found.group(3).toLowerCase(Locale.ROOT));
        value = String.valueOf(Long.parseLong(found.group(2)) << shift);
      }
    }
    return Optional.ofNullable(value);
  }
}
