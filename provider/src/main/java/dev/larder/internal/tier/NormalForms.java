package dev.larder.internal.tier;

import dev.larder.internal.tier.Place.Variety;
import java.io.File;
import java.io.IOException;
import java.io.ObjectStreamClass;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URL;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Calendar;
import java.util.Collection;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SimpleTimeZone;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/**
 * Picks one of the serialized forms that equal objects have. Where it can, that is the form that an
 * object most often has anyway, so that the usual key's home is its own address.
 *
 * <p>Stored entries depend on every choice here.
 */
@SuppressWarnings("JavaUtilDate")
final class NormalForms {
  private static final Pattern ESCAPE = Pattern.compile("%\\p{XDigit}{2}");

  /** By name, since their modules may be absent. */
  private static final String QNAME = "javax.xml.namespace.QName";

  private static final String OBJECT_NAME = "javax.management.ObjectName";

  private static final Set<Class<?>> VARIED =
      Set.of(
          URI.class,
          URL.class,
          BitSet.class,
          InetSocketAddress.class,
          SimpleTimeZone.class,
          X500Principal.class);

  private static final ClassValue<Class<?>> EQUALITY =
      new ClassValue<>() {
        @Override
        protected Class<?> computeValue(Class<?> type) {
          try {
            return type.getMethod("equals", Object.class).getDeclaringClass();
          } catch (NoSuchMethodException | LinkageError unknown) {
            return type;
          }
        }
      };

  private static final ClassValue<Variety> VARIETY =
      new ClassValue<>() {
        @Override
        protected Variety computeValue(Class<?> type) {
          Class<?> equality = equalityOf(type);
          if (equality == Date.class) {
            return type == Date.class ? Variety.RARE : Variety.COMMON;
          }
          if (Map.Entry.class.isAssignableFrom(type)) {
            return type.getClassLoader() == null ? Variety.RARE : Variety.COMMON;
          }
          boolean varied =
              VARIED.contains(equality)
                  || InetAddress.class.isAssignableFrom(type)
                  || (Calendar.class.isAssignableFrom(type) && equality.getClassLoader() == null)
                  || (type != equality
                      && Set.of(File.class, BigDecimal.class, BigInteger.class).contains(equality))
                  || Set.of(QNAME, OBJECT_NAME).contains(equality.getName())
                  || GuavaForms.covers(type);
          return varied ? Variety.COMMON : Variety.NONE;
        }
      };

  private static final ClassValue<List<Class<?>>> FIELD_TYPES =
      new ClassValue<>() {
        @Override
        protected List<Class<?>> computeValue(Class<?> holder) {
          List<Class<?>> types = new ArrayList<>();
          for (Class<?> type = holder; type != null; type = type.getSuperclass()) {
            ObjectStreamClass description = ObjectStreamClass.lookup(type);
            if (description != null) {
              Stream.of(description.getFields()).forEach(field -> types.add(field.getType()));
            }
          }
          return types;
        }
      };

  /** What {@code equals} compares, for a type of which no normal instance can be made. */
  record Essence(String kind, List<?> parts) {
    static Essence of(String kind, @Nullable Object... parts) {
      return new Essence(kind, Arrays.asList(parts));
    }
  }

  private NormalForms() {}

  /** Returns the class that declares a type's {@code equals}. */
  static Class<?> equalityOf(Class<?> type) {
    return EQUALITY.get(type);
  }

  /** {@code holder} is the object that refers to this one, if any does. */
  static Variety varietyOf(Object object, @Nullable Object holder) {
    if (object instanceof Date
        && holder != null
        && needs(holder.getClass(), object.getClass(), Date.class)) {
      return Variety.NONE;
    }
    if (!(object instanceof Object[])) {
      return VARIETY.get(object.getClass());
    }
    if (holder == null || holder instanceof Collection || holder instanceof Map) {
      return Variety.NONE;
    }
    if (holder.getClass() != Object[].class && isJdk(holder.getClass())) {
      return Variety.NONE;
    }
    if (object.getClass() == Object[].class) {
      return Variety.RARE;
    }
    return needs(holder.getClass(), object.getClass(), Object[].class)
        ? Variety.NONE
        : Variety.COMMON;
  }

  static boolean isJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return !type.isArray() && (loader == null || loader == ClassLoader.getPlatformClassLoader());
  }

  /** Whether a holder has a field of the very type, and none that could hold the wider one. */
  private static boolean needs(Class<?> holder, Class<?> narrow, Class<?> wide) {
    boolean declared = holder.getComponentType() == narrow;
    for (Class<?> type : FIELD_TYPES.get(holder)) {
      if (type.isAssignableFrom(wide)) {
        return false;
      }
      declared |= type == narrow;
    }
    return declared;
  }

  /** Takes an object of {@link Variety#COMMON}. Asks no name server, and changes nothing. */
  static Object of(Object object) throws IOException {
    if (object instanceof Object[] array) {
      return Arrays.copyOf(array, array.length, Object[].class);
    } else if (object instanceof URI uri) {
      return normal(uri);
    } else if (object instanceof URL url) {
      int port = url.getPort() < 0 ? url.getDefaultPort() : url.getPort();
      return Essence.of(
          "URL", fold(url.getProtocol()), fold(url.getHost()), port, url.getFile(), url.getRef());
    } else if (object instanceof Inet6Address address) {
      return Inet6Address.getByAddress(null, address.getAddress(), /* scope_id= */ -1);
    } else if (object instanceof InetAddress address) {
      return InetAddress.getByAddress(((InetAddress) SerialForms.restore(address)).getAddress());
    } else if (object instanceof InetSocketAddress socket) {
      return socket.isUnresolved()
          ? InetSocketAddress.createUnresolved(fold(socket.getHostString()), socket.getPort())
          : new InetSocketAddress(socket.getAddress(), socket.getPort());
    } else if (object instanceof BitSet bits) {
      return BitSet.valueOf(bits.toLongArray());
    } else if (object instanceof Date date) {
      return new Date(date.getTime());
    } else if (object instanceof Calendar calendar) {
      return normal(calendar);
    } else if (object instanceof SimpleTimeZone zone) {
      return zone.useDaylightTime() ? zone : new SimpleTimeZone(zone.getRawOffset(), zone.getID());
    } else if (object instanceof File file) {
      return new File(file.getPath());
    } else if (object instanceof BigInteger number) {
      return new BigInteger(number.toByteArray());
    } else if (object instanceof BigDecimal number) {
      return new BigDecimal(number.unscaledValue(), number.scale());
    } else if (object instanceof X500Principal name) {
      return Essence.of("X500Principal", name.getName(X500Principal.CANONICAL));
    } else if (object instanceof Map.Entry<?, ?> entry) {
      Object plain = new AbstractMap.SimpleEntry<>(entry);
      return object.equals(plain) ? plain : object;
    }
    return switch (equalityOf(object.getClass()).getName()) {
      case QNAME -> Essence.of(QNAME, object.toString());
      case OBJECT_NAME -> Essence.of(OBJECT_NAME, call(object, OBJECT_NAME, "getCanonicalName"));
      default -> GuavaForms.of(object);
    };
  }

  /** Calls a method of a public type that this module does not depend on. */
  static Object call(Object object, String type, String method) throws IOException {
    try {
      return Class.forName(type, false, object.getClass().getClassLoader())
          .getMethod(method)
          .invoke(object);
    } catch (ReflectiveOperationException e) {
      throw new IOException(e);
    }
  }

  private static URI normal(URI uri) {
    StringBuilder text = new StringBuilder();
    append(text, "", uri.getScheme() == null ? null : fold(uri.getScheme()), ":");
    if (uri.isOpaque()) {
      text.append(uri.getRawSchemeSpecificPart());
    } else {
      if (uri.getHost() != null) {
        append(text.append("//"), "", uri.getRawUserInfo(), "@");
        text.append(fold(uri.getHost())).append(uri.getPort() < 0 ? "" : ":" + uri.getPort());
      } else if (uri.getRawAuthority() != null) {
        text.append("//").append(uri.getRawAuthority());
      } else if (uri.getRawPath().startsWith("//")
          || (uri.getRawPath().isEmpty() && uri.getScheme() != null)) {
        // Without the empty authority these would be read as something else.
        text.append("//");
      }
      append(text.append(uri.getRawPath()), "?", uri.getRawQuery(), "");
    }
    append(text, "#", uri.getRawFragment(), "");
    String normal = ESCAPE.matcher(text).replaceAll(each -> each.group().toUpperCase(Locale.ROOT));
    try {
      return normal.equals(uri.toString()) ? uri : URI.create(normal);
    } catch (IllegalArgumentException notParsable) {
      return uri;
    }
  }

  private static void append(
      StringBuilder text, String before, @Nullable String part, String after) {
    if (part != null) {
      text.append(before).append(part).append(after);
    }
  }

  private static Object normal(Calendar given) {
    Calendar calendar = (Calendar) given.clone();
    // As in equals, fields that are out of range still stand for a time.
    calendar.setLenient(true);
    return Essence.of(
        "Calendar",
        calendar.getCalendarType(),
        calendar.getTimeInMillis(),
        given.isLenient() ? 1 : 0,
        calendar.getFirstDayOfWeek(),
        calendar.getMinimalDaysInFirstWeek(),
        calendar.getTimeZone(),
        calendar instanceof GregorianCalendar each ? each.getGregorianChange().getTime() : null);
  }

  /** Gives the same text for any two that {@link String#equalsIgnoreCase} takes for the same. */
  private static String fold(@Nullable String text) {
    StringBuilder folded = new StringBuilder();
    if (text != null) {
      text.codePoints()
          .forEach(
              each -> folded.appendCodePoint(Character.toLowerCase(Character.toUpperCase(each))));
    }
    return folded.toString();
  }
}
