package dev.larder.hibernate;

import java.io.Serializable;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.hibernate.internal.util.SerializationHelper;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMetadata;
import org.hibernate.type.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * Copies query results. Hibernate gives an entity the very array, date or JSON value that is in a
 * cached row, so a change in place would reach the cache, committed or not. It has no accessors for
 * the rows.
 */
final class Results {
  private static final Pattern JDK_CONSTANTS =
      Pattern.compile(
          "java\\.(lang\\.(String|Boolean|Character|Byte|Short|Integer|Long|Float|Double|Class)"
              + "|(math|time)\\..*|util\\.(UUID|Locale|Currency)|net\\.(UR[IL]|Inet.?Address))");

  private static final ClassValue<Boolean> IS_CONSTANT =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return isConstant(type, 0);
        }
      };

  private Results() {}

  private static boolean isConstant(Class<?> type, int depth) {
    if (type.isRecord() && depth < 8) {
      for (RecordComponent part : type.getRecordComponents()) {
        if (!isConstant(part.getType(), depth + 1)) {
          return false;
        }
      }
      return true;
    }
    return type.isPrimitive()
        || Enum.class.isAssignableFrom(type)
        || JdbcValuesMetadata.class.isAssignableFrom(type)
        || JDK_CONSTANTS.matcher(type.getName()).matches();
  }

  /** Whether any value in a result can be changed. The rows themselves never are. */
  static boolean isMutable(Object result) {
    try {
      for (Object row : (List<?>) field(result, "results")) {
        for (Object value :
            row instanceof Object[] values && isRow(row) ? values : new Object[] {row}) {
          if (value != null && !IS_CONSTANT.get(value.getClass())) {
            return true;
          }
        }
      }
      return false;
    } catch (ReflectiveOperationException anotherHibernate) {
      return true;
    }
  }

  private static boolean isRow(Object row) {
    return row.getClass().getComponentType() == Object.class;
  }

  /** Throws {@link CacheException} for a value that can be neither shared nor copied. */
  static Object copy(Object result) {
    try {
      List<@Nullable Object> rows = new ArrayList<>();
      for (Object row : (List<?>) field(result, "results")) {
        rows.add(copyOf(row));
      }
      var constructor = result.getClass().getDeclaredConstructor(long.class, List.class);
      constructor.setAccessible(true);
      return constructor.newInstance(field(result, "timestamp"), rows);
    } catch (ReflectiveOperationException anotherHibernate) {
      return serialCopyOf(result);
    }
  }

  private static Object field(Object result, String name) throws ReflectiveOperationException {
    Field field = result.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(result);
  }

  @SuppressWarnings("JavaUtilDate") // entities still have them
  private static @Nullable Object copyOf(@Nullable Object value) {
    if (value == null || IS_CONSTANT.get(value.getClass())) {
      return value;
    } else if (value instanceof Date date) {
      return date.clone();
    } else if (!value.getClass().isArray()) {
      return serialCopyOf(value);
    }
    int length = Array.getLength(value);
    Object copy = Array.newInstance(value.getClass().getComponentType(), length);
    System.arraycopy(value, 0, copy, 0, length);
    if (copy instanceof @Nullable Object[] parts) {
      for (int index = 0; index < length; index++) {
        parts[index] = copyOf(parts[index]);
      }
    }
    return copy;
  }

  private static Object serialCopyOf(Object value) {
    try {
      return SerializationHelper.clone((Serializable) value);
    } catch (ClassCastException | SerializationException failure) {
      throw new CacheException(
          "a %s in a query's result cannot be serialized, and so not copied"
              .formatted(value.getClass().getName()),
          failure);
    }
  }
}
