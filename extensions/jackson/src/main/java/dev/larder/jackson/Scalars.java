package dev.larder.jackson;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.DateTimeException;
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
import java.util.Date;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.UUID;
import java.util.function.Function;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.util.ClassUtil;

/**
 * The JDK's values that are one token of JSON. Their forms are exact and are part of the stored
 * format, so no setting of a mapper and no {@code @JsonFormat} has a say in them.
 */
@SuppressWarnings("JavaUtilDate")
final class Scalars {
  /** Parsers refuse very long numbers, so those are written as text. */
  private static final int LONGEST_NUMBER = 100;

  /** The time to parse a number is quadratic in its length. */
  private static final int MOST_DIGITS = 100_000;

  private record Form(Function<Object, String> print, Function<String, ?> parse) {}

  private static final Map<Class<?>, Form> FORMS = new HashMap<>();

  static {
    add(String.class, text -> text);
    add(Boolean.class, Scalars::flag);
    add(Character.class, Scalars::character);
    add(Byte.class, Byte::valueOf);
    add(Short.class, Short::valueOf);
    add(Integer.class, Integer::valueOf);
    add(Long.class, Long::valueOf);
    add(Float.class, Float::valueOf);
    add(Double.class, Double::valueOf);
    add(BigInteger.class, text -> new BigInteger(digits(text)));
    add(BigDecimal.class, text -> new BigDecimal(digits(text)));
    add(UUID.class, UUID::fromString);
    add(URI.class, URI::create);
    add(Currency.class, Currency::getInstance);
    add(Locale.class, Locale::toLanguageTag, Locale::forLanguageTag);
    add(Instant.class, Instant::parse);
    add(Duration.class, Duration::parse);
    add(Period.class, Period::parse);
    add(LocalDate.class, LocalDate::parse);
    add(LocalTime.class, LocalTime::parse);
    add(LocalDateTime.class, LocalDateTime::parse);
    add(OffsetTime.class, OffsetTime::parse);
    add(OffsetDateTime.class, OffsetDateTime::parse);
    add(ZonedDateTime.class, ZonedDateTime::parse);
    add(MonthDay.class, MonthDay::parse);
    add(Year.class, text -> Year.of(Integer.parseInt(text)));
    add(YearMonth.class, text -> YearMonth.from(LocalDate.parse(signed(text) + "-01")));
    add(ZoneId.class, ZoneId::of);
    add(TimeZone.class, TimeZone::getID, TimeZone::getTimeZone);
    add(Charset.class, Charset::name, Charset::forName);
    add(Path.class, Path::of);
    add(ZoneOffset.class, ZoneOffset::of);
    add(Date.class, Scalars::instant, text -> new Date(millis(text)));
    if (ModuleLayer.boot().findModule("java.sql").isPresent()) {
      SqlForms.addAll();
    }
  }

  private Scalars() {}

  /** Apart, since a runtime image may lack {@code java.sql}. */
  private static final class SqlForms {
    static void addAll() {
      add(java.sql.Date.class, Scalars::instant, text -> new java.sql.Date(millis(text)));
      add(Time.class, Scalars::instant, text -> new Time(millis(text)));
      add(
          Timestamp.class,
          stamp -> stamp.toInstant().toString(),
          text -> Timestamp.from(Instant.parse(text)));
    }
  }

  private static <T> void add(Class<T> type, Function<String, T> parse) {
    add(type, Object::toString, parse);
  }

  private static <T> void add(Class<T> type, Function<T, String> print, Function<String, T> parse) {
    FORMS.put(type, new Form(value -> print.apply(type.cast(value)), parse));
  }

  static boolean has(Class<?> type) {
    return FORMS.containsKey(type);
  }

  /** Returns the public class of a value whose own the JDK hides, or else its own. */
  static Class<?> storedAs(Object value) {
    if (value instanceof ZoneId && !(value instanceof ZoneOffset)) {
      return ZoneId.class;
    } else if (value instanceof TimeZone zone && TimeZone.getTimeZone(zone.getID()).equals(zone)) {
      return TimeZone.class;
    } else if (value instanceof Path path && path.getFileSystem() == FileSystems.getDefault()) {
      return Path.class;
    }
    return value instanceof Charset ? Charset.class : value.getClass();
  }

  static Class<?> boxed(Class<?> type) {
    return type.isPrimitive() ? ClassUtil.wrapperType(type) : type;
  }

  static void write(Object value, Class<?> type, JsonGenerator json) {
    String text = requireNonNull(FORMS.get(type)).print().apply(value);
    if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof Number && isShortAndFinite(text)) {
      json.writeNumber(text);
    } else if (value instanceof Locale && !Locale.forLanguageTag(text).equals(value)) {
      throw new Refusal("the locale " + value + " has no language tag");
    } else {
      json.writeString(text);
    }
  }

  static Object read(Class<?> type, JsonParser json) {
    JsonToken token = json.currentToken();
    if (token == JsonToken.VALUE_STRING || (token.isScalarValue() && type != String.class)) {
      try {
        return requireNonNull(FORMS.get(type)).parse().apply(json.getString());
      } catch (IllegalArgumentException | DateTimeException | ArithmeticException e) {
        throw new Refusal("the JSON has something else in place of a " + type.getName(), e);
      }
    }
    throw new Refusal("the JSON has something else in place of a " + type.getName());
  }

  private static boolean isShortAndFinite(String number) {
    return number.length() <= LONGEST_NUMBER
        && Character.isDigit(number.charAt(number.length() - 1));
  }

  private static String digits(String text) {
    if (text.length() > MOST_DIGITS) {
      throw new Refusal("it has a number of more than 100,000 digits");
    }
    return text;
  }

  private static Boolean flag(String text) {
    if (!text.equals("true") && !text.equals("false")) {
      throw new IllegalArgumentException("not a boolean");
    }
    return text.equals("true");
  }

  private static Character character(String text) {
    if (text.length() != 1) {
      throw new IllegalArgumentException("not one character");
    }
    return text.charAt(0);
  }

  /** A year of five digits is printed without the sign that parsing demands. */
  private static String signed(String yearMonth) {
    return yearMonth.indexOf('-') > 4 ? "+" + yearMonth : yearMonth;
  }

  private static String instant(Date date) {
    return Instant.ofEpochMilli(date.getTime()).toString();
  }

  private static long millis(String instant) {
    return Instant.parse(instant).toEpochMilli();
  }
}
