package dev.larder.jackson;

import dev.larder.jcache.Codec;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DatabindContext;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.deser.bean.BeanDeserializerBase;

/**
 * Reads one value that {@link ValueWriter}, or anyone else, wrote. No class is touched before the
 * cache has allowed it and it is known to fit its slot. Each method begins on its first token and
 * ends on its last.
 */
final class ValueReader {
  private final Codec.Context cache;
  private int depth;

  ValueReader(Codec.Context cache) {
    this.cache = cache;
  }

  static ValueReader of(DatabindContext jackson) {
    return (ValueReader) jackson.getAttribute(ValueReader.class);
  }

  Class<?> resolve(String className) {
    return Refusal.unlessAllowed(className, cache);
  }

  @Nullable Object read(JavaType declared, JsonParser json, DeserializationContext jackson) {
    if (json.hasToken(JsonToken.VALUE_NULL)) {
      return null;
    }
    Class<?> slot = Scalars.boxed(declared.getRawClass());
    // A primitive array is an array in JSON too, but its slot can hold nothing else.
    if (!json.hasToken(JsonToken.START_ARRAY) || (slot.isArray() && Slots.impliesClass(slot))) {
      Class<?> type = Slots.impliesClass(slot) ? slot : classOf(json.currentToken());
      if (type != String.class && type != Boolean.class && type != Integer.class) {
        resolve(type.getName());
      }
      return readContents(fitting(type, slot), declared, json, jackson);
    }
    if (depth++ > Mappers.DEEPEST) {
      throw new Refusal("it is nested too deeply");
    }
    json.nextToken();
    String name = text(json);
    Class<?> type = name.equals(Class.class.getName()) ? Class.class : resolve(name);
    json.nextToken();
    Object value = readContents(fitting(type, slot), declared, json, jackson);
    json.nextToken();
    HiddenFields.read(value, json, jackson);
    expect(JsonToken.END_ARRAY, json.currentToken());
    value = Fields.resolved(value);
    fitting(value.getClass(), slot);
    depth--;
    return value;
  }

  private static Class<?> classOf(JsonToken token) {
    return switch (token) {
      case VALUE_STRING -> String.class;
      case VALUE_TRUE, VALUE_FALSE -> Boolean.class;
      case VALUE_NUMBER_INT -> Integer.class;
      default -> throw new Refusal("the JSON has a value that does not name its class");
    };
  }

  /** An interface stands for some class of the JDK's, which is checked once it is made. */
  private static Class<?> fitting(Class<?> type, Class<?> slot) {
    if (!slot.isAssignableFrom(type) && !(type.isInterface() && slot.isInterface())) {
      throw new Refusal("it has a %s in place of a %s".formatted(type.getName(), slot.getName()));
    }
    return type;
  }

  private Object readContents(
      Class<?> type, JavaType declared, JsonParser json, DeserializationContext jackson) {
    if (Scalars.has(type)) {
      return Scalars.read(type, json);
    } else if (type.isEnum()) {
      return constant(type, text(json));
    } else if (type == Class.class) {
      return resolve(text(json));
    } else if (type.isArray() && !type.getComponentType().isPrimitive()) {
      List<?> all = readAll(Slots.elementOf(type, declared, jackson), json, jackson);
      return all.toArray((Object[]) Array.newInstance(type.getComponentType(), all.size()));
    } else if (Holders.slotsOf(type) >= 0) {
      return readHolder(type, declared, json, jackson);
    } else if (Containers.includes(type)) {
      return readContainer(type, declared, json, jackson);
    }
    return readByJackson(type, declared, json, jackson);
  }

  private static Object readByJackson(
      Class<?> type, JavaType declared, JsonParser json, DeserializationContext jackson) {
    // Jackson would choose a class for these, and read on without the slots.
    if (type == Object.class || (type.isInterface() && Fields.isOfJdk(type))) {
      throw new Refusal("the JSON has a value that does not name its class");
    }
    var deserializer =
        jackson.findContextualValueDeserializer(Slots.exactly(type, declared, jackson), null);
    if (json.hasToken(JsonToken.START_OBJECT)
        && deserializer instanceof BeanDeserializerBase bean
        && !BlankInstances.isUsable(bean.getValueInstantiator())) {
      throw new Refusal(
          type.getName()
              + " has no usable constructor; add one with no arguments, or a @JsonCreator");
    }
    Object value =
        json.hasToken(JsonToken.VALUE_NULL) ? null : deserializer.deserialize(json, jackson);
    if (value == null || !type.isInstance(value)) {
      throw new Refusal("a " + type.getName() + " was read back as something else");
    }
    return value;
  }

  private static Object constant(Class<?> type, String name) {
    for (Object each : type.getEnumConstants()) {
      if (((Enum<?>) each).name().equals(name)) {
        return each;
      }
    }
    throw new Refusal("it has a constant that " + type.getName() + " lacks");
  }

  private Object readHolder(
      Class<?> type, JavaType declared, JsonParser json, DeserializationContext jackson) {
    expect(JsonToken.START_ARRAY, json.currentToken());
    @Nullable Object[] contents = new Object[Holders.slotsOf(type)];
    for (int index = 0; index < contents.length; index++) {
      contents[index] = readNext(declared.containedTypeOrUnknown(index), json, jackson);
    }
    expect(JsonToken.END_ARRAY, json.nextToken());
    return Holders.make(type, contents);
  }

  @SuppressWarnings("unchecked") // each element is checked against its slot
  private Object readContainer(
      Class<?> type, JavaType declared, JsonParser json, DeserializationContext jackson) {
    Object header = null;
    if (Containers.isOfEnum(type)) {
      header = resolve(text(json));
      json.nextToken();
    } else if (Containers.isSorted(type)) {
      header = read(jackson.constructType(Comparator.class), json, jackson);
      json.nextToken();
    }
    Object container = Containers.begin(type, header);
    JavaType element = Slots.elementOf(type, declared, jackson);
    if (container instanceof Map<?, ?> map) {
      var entries = (Map<@Nullable Object, @Nullable Object>) map;
      readEntries(entries, Slots.keyOf(declared), element, json, jackson);
    } else {
      ((Collection<@Nullable Object>) container).addAll(readAll(element, json, jackson));
    }
    return Containers.finish(type, container);
  }

  private List<@Nullable Object> readAll(
      JavaType element, JsonParser json, DeserializationContext jackson) {
    expect(JsonToken.START_ARRAY, json.currentToken());
    List<@Nullable Object> all = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      all.add(read(element, json, jackson));
    }
    return all;
  }

  private void readEntries(
      Map<@Nullable Object, @Nullable Object> into,
      JavaType key,
      JavaType element,
      JsonParser json,
      DeserializationContext jackson) {
    if (json.hasToken(JsonToken.START_OBJECT)) {
      for (String name = json.nextName(); name != null; name = json.nextName()) {
        fitting(String.class, key.getRawClass());
        into.put(name, readNext(element, json, jackson));
      }
      return;
    }
    expect(JsonToken.START_ARRAY, json.currentToken());
    while (json.nextToken() != JsonToken.END_ARRAY) {
      expect(JsonToken.START_ARRAY, json.currentToken());
      into.put(readNext(key, json, jackson), readNext(element, json, jackson));
      expect(JsonToken.END_ARRAY, json.nextToken());
    }
  }

  private @Nullable Object readNext(
      JavaType declared, JsonParser json, DeserializationContext jackson) {
    json.nextToken();
    return read(declared, json, jackson);
  }

  private static String text(JsonParser json) {
    expect(JsonToken.VALUE_STRING, json.currentToken());
    return json.getString();
  }

  private static void expect(JsonToken expected, @Nullable JsonToken found) {
    if (found != expected) {
      throw new Refusal("the JSON has %s in place of %s".formatted(found, expected));
    }
  }
}
