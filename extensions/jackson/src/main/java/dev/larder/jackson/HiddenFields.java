package dev.larder.jackson;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.SerializationContext;

/**
 * Stores the inherited fields that a subclass hides with its own of the same name, as Spring Data's
 * {@code SliceImpl} does. Jackson does not see them, so they follow its object in another.
 */
final class HiddenFields {
  private static final ClassValue<Map<String, Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected Map<String, Field> computeValue(Class<?> type) {
          Set<String> names = new HashSet<>();
          Map<String, Field> hidden = new LinkedHashMap<>();
          for (Field field : Fields.of(type).toList()) {
            if (!names.add(field.getName())
                && !Modifier.isTransient(field.getModifiers())
                && !Fields.isOfJdk(field.getDeclaringClass())) {
              field.setAccessible(true);
              hidden.put(field.getDeclaringClass().getSimpleName() + "." + field.getName(), field);
            }
          }
          return hidden;
        }
      };

  private HiddenFields() {}

  static void write(Object bean, JsonGenerator json, SerializationContext jackson) {
    Map<String, Field> fields = FIELDS.get(bean.getClass());
    if (fields.isEmpty()) {
      return;
    }
    json.writeStartObject();
    for (var entry : fields.entrySet()) {
      Field field = entry.getValue();
      json.writeName(entry.getKey());
      try {
        ValueWriter.of(jackson)
            .write(field.get(bean), jackson.constructType(field.getType()), json, jackson);
      } catch (IllegalAccessException e) {
        throw new Refusal(e.getMessage(), e);
      }
    }
    json.writeEndObject();
  }

  /** Begins on the token after the bean's last, and ends on the one after its own. */
  static void read(Object bean, JsonParser json, DeserializationContext jackson) {
    if (!json.hasToken(JsonToken.START_OBJECT)) {
      return;
    }
    for (String name = json.nextName(); name != null; name = json.nextName()) {
      Field field = FIELDS.get(bean.getClass()).get(name);
      json.nextToken();
      if (field == null) {
        json.skipChildren();
        continue;
      }
      try {
        field.set(
            bean,
            ValueReader.of(jackson).read(jackson.constructType(field.getType()), json, jackson));
      } catch (IllegalAccessException e) {
        throw new Refusal(e.getMessage(), e);
      }
    }
    json.nextToken();
  }
}
