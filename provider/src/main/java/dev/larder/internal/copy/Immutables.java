package dev.larder.internal.copy;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Currency;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Knows the values that need no copy. It goes by exact class, since a subclass may be mutable. */
final class Immutables {
  private static final Set<Class<?>> CLASSES =
      Set.of(
          Boolean.class,
          Byte.class,
          Character.class,
          Short.class,
          Float.class,
          Double.class,
          BigInteger.class,
          BigDecimal.class,
          UUID.class,
          URI.class,
          Locale.class,
          Currency.class,
          String.class,
          Long.class,
          Integer.class,
          ZoneId.of("UTC").getClass(),
          Duration.class,
          Instant.class,
          LocalDate.class,
          LocalDateTime.class,
          LocalTime.class,
          MonthDay.class,
          OffsetDateTime.class,
          OffsetTime.class,
          Period.class,
          Year.class,
          YearMonth.class,
          ZonedDateTime.class,
          ZoneOffset.class);

  private Immutables() {}

  /** A quick test, which knows only the most common. */
  static boolean isCommon(@Nullable Object object) {
    return object instanceof String || object instanceof Long || object instanceof Integer;
  }

  static boolean has(Class<?> type) {
    return CLASSES.contains(type);
  }

  static boolean contains(Object object) {
    return object instanceof Enum || object instanceof Class || has(object.getClass());
  }
}
