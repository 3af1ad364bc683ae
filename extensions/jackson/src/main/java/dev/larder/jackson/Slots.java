package dev.larder.jackson;

import java.lang.reflect.Array;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DatabindContext;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeDeserializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.type.TypeFactory;

/**
 * A slot is a place with a declared type that holds a value. These two hand a property's slot back
 * from Jackson to this package, in place of any {@code @JsonTypeInfo}.
 */
final class Slots {
  private Slots() {}

  /** Whether a slot of this type can hold one class only, so that its value need not name it. */
  static boolean impliesClass(Class<?> declared) {
    if (declared.isArray()) {
      return declared.getComponentType().isPrimitive();
    }
    return declared.isEnum() || Scalars.has(declared);
  }

  /** Keeps the slot's type arguments where they are the class's own; others name their classes. */
  static JavaType exactly(Class<?> type, JavaType declared, DatabindContext jackson) {
    return declared.hasRawClass(type) ? declared : jackson.constructType(type);
  }

  /** Returns the declared type of an array's or a collection's elements, or of a map's values. */
  static JavaType elementOf(Class<?> type, JavaType declared, DatabindContext jackson) {
    if (type.isArray()) {
      return exactly(type, declared, jackson).getContentType();
    }
    if (declared.hasRawClass(Iterable.class)) {
      return declared.containedTypeOrUnknown(0);
    }
    return declared.isContainerType() ? declared.getContentType() : TypeFactory.unknownType();
  }

  static JavaType keyOf(JavaType declared) {
    return declared.isMapLikeType() ? declared.getKeyType() : TypeFactory.unknownType();
  }

  static final class Out extends ValueSerializer<Object> {
    private final JavaType declared;

    Out(JavaType declared) {
      this.declared = declared;
    }

    @Override
    public void serialize(Object value, JsonGenerator json, SerializationContext jackson) {
      ValueWriter.of(jackson).write(value, declared, json, jackson);
    }

    @Override
    public void serializeWithType(
        Object value, JsonGenerator json, SerializationContext jackson, TypeSerializer unused) {
      serialize(value, json, jackson);
    }
  }

  static final class In extends ValueDeserializer<Object> {
    private final JavaType declared;

    In(JavaType declared) {
      this.declared = declared;
    }

    @Override
    public @Nullable Object deserialize(JsonParser json, DeserializationContext jackson) {
      return ValueReader.of(jackson).read(declared, json, jackson);
    }

    @Override
    public @Nullable Object deserializeWithType(
        JsonParser json, DeserializationContext jackson, TypeDeserializer unused) {
      return deserialize(json, jackson);
    }

    @Override
    public @Nullable Object getNullValue(DeserializationContext jackson) {
      return declared.isPrimitive()
          ? Array.get(Array.newInstance(declared.getRawClass(), 1), 0)
          : null;
    }

    @Override
    public @Nullable Object getAbsentValue(DeserializationContext jackson) {
      return declared.getRawClass().getName().startsWith(Optional.class.getName())
          ? Holders.make(declared.getRawClass(), new Object[1])
          : getNullValue(jackson);
    }
  }
}
