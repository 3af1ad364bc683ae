package dev.larder.jackson;

import dev.larder.jcache.Codec;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.ser.bean.BeanSerializerBase;
import tools.jackson.databind.ser.impl.UnknownSerializer;
import tools.jackson.databind.ser.std.ToEmptyObjectSerializer;
import tools.jackson.databind.type.TypeFactory;

/** Writes one value, slot by slot. {@code docs/codecs.md} gives the forms. */
final class ValueWriter {
  private static final int LONGEST_NAME = 1_000;

  private final Codec.Context cache;

  /** The objects being written, outermost first. */
  private final List<Object> enclosing = new ArrayList<>();

  ValueWriter(Codec.Context cache) {
    this.cache = cache;
  }

  static ValueWriter of(SerializationContext jackson) {
    return (ValueWriter) jackson.getAttribute(ValueWriter.class);
  }

  void write(
      @Nullable Object value, JavaType declared, JsonGenerator json, SerializationContext jackson) {
    if (value == null) {
      json.writeNull();
      return;
    }
    if (value instanceof String || value instanceof Boolean || value instanceof Integer) {
      Scalars.write(value, value.getClass(), json);
      return;
    }
    Class<?> slot = Scalars.boxed(declared.getRawClass());
    Class<?> type = storedAs(value, slot);
    if (type != Class.class) {
      Refusal.unlessAllowed(type.getName(), cache);
    }
    enter(value);
    if (type == slot && Slots.impliesClass(slot)) {
      writeContents(value, type, declared, json, jackson);
    } else {
      json.writeStartArray().writeString(type.getName());
      writeContents(value, type, declared, json, jackson);
      json.writeEndArray();
    }
    enclosing.remove(enclosing.size() - 1);
  }

  private void enter(Object value) {
    if (enclosing.size() > Mappers.DEEPEST) {
      Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
      throw new Refusal(
          enclosing.stream()
              .filter(each -> !seen.add(each))
              .findFirst()
              .map(again -> "it has a cycle, through a " + again.getClass().getName())
              .orElse("it is nested too deeply"));
    }
    enclosing.add(value);
  }

  private static Class<?> storedAs(Object value, Class<?> slot) {
    Class<?> type = value.getClass();
    if (value instanceof Enum<?> constant) {
      return constant.getDeclaringClass();
    } else if (value instanceof Map.Entry && Fields.isOfJdk(type) && Holders.slotsOf(type) < 0) {
      return AbstractMap.SimpleImmutableEntry.class;
    } else if (type.isHidden()) {
      throw new Refusal("it holds a lambda, such as a comparator; use an enum or a class for that");
    }
    return Containers.includes(type) ? Containers.storedAs(type, slot) : Scalars.storedAs(value);
  }

  private void writeContents(
      Object value,
      Class<?> type,
      JavaType declared,
      JsonGenerator json,
      SerializationContext jackson) {
    if (Scalars.has(type)) {
      Scalars.write(value, type, json);
    } else if (value instanceof Enum<?> constant) {
      json.writeString(constant.name());
    } else if (value instanceof Class<?> named) {
      json.writeString(Refusal.unlessAllowed(named.getName(), cache).getName());
    } else if (value instanceof Object[] array) {
      writeAll(Arrays.asList(array), Slots.elementOf(type, declared, jackson), json, jackson);
    } else if (Holders.slotsOf(type) >= 0) {
      json.writeStartArray();
      List<?> contents = Holders.contentsOf(value);
      for (int index = 0; index < contents.size(); index++) {
        write(contents.get(index), declared.containedTypeOrUnknown(index), json, jackson);
      }
      json.writeEndArray();
    } else if (Containers.includes(type)) {
      writeContainer(value, type, declared, json, jackson);
    } else {
      JavaType exact = Slots.exactly(type, declared, jackson);
      ValueSerializer<Object> serializer = jackson.findPrimaryPropertySerializer(exact, null);
      checkLosesNothing(serializer, value);
      serializer.serialize(value, json, jackson);
      if (serializer instanceof BeanSerializerBase) {
        HiddenFields.write(value, json, jackson);
      }
    }
  }

  /** An application's own serializer is trusted. Jackson's drop what they cannot reach. */
  private static void checkLosesNothing(ValueSerializer<?> serializer, Object value) {
    if (serializer instanceof BeanSerializerBase
        || serializer instanceof UnknownSerializer
        || serializer instanceof ToEmptyObjectSerializer) {
      Fields.checkStorable(value.getClass());
    } else if (serializer.getClass().getName().startsWith("tools.jackson.databind.")) {
      if (value instanceof Calendar) {
        throw new Refusal("a Calendar would lose its time zone; use java.time");
      }
      if (value instanceof Pattern pattern && pattern.flags() != 0) {
        throw new Refusal("a Pattern would lose its flags");
      }
    }
  }

  private void writeContainer(
      Object value,
      Class<?> type,
      JavaType declared,
      JsonGenerator json,
      SerializationContext jackson) {
    if (Containers.isOfEnum(type)) {
      json.writeString(Refusal.unlessAllowed(Containers.enumOf(value).getName(), cache).getName());
    } else if (Containers.isSorted(type)) {
      write(Containers.orderOf(value), TypeFactory.unknownType(), json, jackson);
    }
    JavaType element = Slots.elementOf(type, declared, jackson);
    if (!(value instanceof Map<?, ?> map)) {
      writeAll((Collection<?>) value, element, json, jackson);
    } else if (map.keySet().stream().allMatch(ValueWriter::isName)) {
      json.writeStartObject();
      map.forEach((key, each) -> write(each, element, json.writeName((String) key), jackson));
      json.writeEndObject();
    } else {
      json.writeStartArray();
      map.forEach(
          (key, each) -> {
            write(key, Slots.keyOf(declared), json.writeStartArray(), jackson);
            write(each, element, json, jackson);
            json.writeEndArray();
          });
      json.writeEndArray();
    }
  }

  private void writeAll(
      Collection<?> values, JavaType element, JsonGenerator json, SerializationContext jackson) {
    json.writeStartArray();
    for (Object each : values) {
      write(each, element, json, jackson);
    }
    json.writeEndArray();
  }

  /** A parser is stricter with a name than with other text. */
  private static boolean isName(@Nullable Object key) {
    return key instanceof String text
        && text.length() <= LONGEST_NAME
        && text.chars().noneMatch(each -> each == 0 || Character.isSurrogate((char) each));
  }
}
