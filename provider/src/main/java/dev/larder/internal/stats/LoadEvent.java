package dev.larder.internal.stats;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import org.jspecify.annotations.Nullable;

/** A load, for Flight Recorder. It carries no key or value, since those may be personal data. */
@Name("dev.larder.Load")
@Label("Cache Load")
@Category("Larder")
@Description("One call of a cache's loader")
final class LoadEvent extends Event {
  @Label("Cache")
  String cache = "";

  @Label("Keys")
  int keys;

  @Label("Refresh")
  boolean refresh;

  @Label("Succeeded")
  boolean succeeded;

  /** All use of {@code jdk.jfr} goes through here, so that a runtime can do without the module. */
  static final class Recorder {
    private Recorder() {}

    /** Returns null while nothing records the event. Merely loading its class would start JFR. */
    static @Nullable Object begin(String cache, int keys, boolean refresh) {
      if (!FlightRecorder.isInitialized()) {
        return null;
      }
      LoadEvent event = new LoadEvent();
      if (!event.isEnabled()) {
        return null;
      }
      event.cache = cache;
      event.keys = keys;
      event.refresh = refresh;
      event.begin();
      return event;
    }

    static void end(Object begun, boolean succeeded) {
      LoadEvent event = (LoadEvent) begun;
      event.succeeded = succeeded;
      event.commit();
    }
  }
}
