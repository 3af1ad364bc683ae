package dev.larder.hibernate;

import java.io.Serializable;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An entity's, collection's or natural id's key. Hibernate's own keys keep a hash, which for an
 * enum differs between JVMs, and so could give no stripe. Its fields are a stored format.
 *
 * @param id disassembled, and with lists in place of arrays
 */
record Key(String role, @Nullable String tenant, Object id) implements Serializable {
  static final int STRIPES = 1024;

  static Key of(String role, @Nullable String tenant, Object disassembledId) {
    return new Key(role, tenant, normal(disassembledId));
  }

  private static Object normal(Object part) {
    if (part instanceof BigDecimal number) {
      return number.stripTrailingZeros();
    } else if (!part.getClass().isArray()) {
      return part;
    }
    List<@Nullable Object> parts = new ArrayList<>();
    for (int index = 0; index < Array.getLength(part); index++) {
      Object each = Array.get(part, index);
      parts.add(each == null ? null : normal(each));
    }
    return parts;
  }

  /** Returns a number below {@link #STRIPES} that every JVM agrees on. */
  int stripe() {
    int hash = 31 * (31 * role.hashCode() + Objects.hashCode(tenant)) + stableHash(id);
    return Math.floorMod(hash ^ (hash >>> 16), STRIPES);
  }

  /** A type whose hash may be its JVM's own adds nothing. */
  private static int stableHash(@Nullable Object part) {
    if (part instanceof List<?> parts) {
      return parts.stream().mapToInt(Key::stableHash).reduce(0, (sum, each) -> 31 * sum + each);
    } else if (part instanceof Enum<?> constant) {
      return constant.name().hashCode();
    } else if (part instanceof String
        || part instanceof Long
        || part instanceof Integer
        || part instanceof Byte) {
      return part.hashCode();
    }
    boolean spelt =
        part instanceof UUID
            || part instanceof Character
            || (part != null
                && part.getClass().getName().matches("java\\.(time|math|lang)\\.\\w+"));
    return spelt ? String.valueOf(part).hashCode() : 0;
  }
}
