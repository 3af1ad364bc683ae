package dev.larder.internal.threads;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/** The {@code -XX} options of the running JVM, whether they were given or chosen by it. */
public final class JvmFlags {
  private JvmFlags() {}

  /** Returns nothing if the JVM has no such flag, or lacks the module {@code jdk.management}. */
  public static Optional<String> get(String name) {
    try {
      return Optional.ofNullable(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class))
          .map(bean -> bean.getVMOption(name).getValue());
    } catch (RuntimeException | LinkageError unknown) {
      return Optional.empty();
    }
  }
}
