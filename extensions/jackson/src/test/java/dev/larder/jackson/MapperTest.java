package dev.larder.jackson;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.larder.jackson.Samples.Circle;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DefaultTyping;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.annotation.JsonPOJOBuilder;
import tools.jackson.databind.annotation.JsonSerialize;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.BasicPolymorphicTypeValidator;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.std.ToStringSerializer;

/** Classes and mappers that an application has set up for its own JSON. */
class MapperTest extends Fixture {
  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
  @JsonSubTypes(@JsonSubTypes.Type(value = Cat.class, name = "cat"))
  interface Pet {}

  record Cat(String name) implements Pet {}

  record Sku(@JsonValue String code) {}

  record Ids(@JsonValue List<Long> all) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    Ids {}
  }

  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  static final class Dto {
    @JsonProperty("first_name")
    String name = "initial";

    @JsonFormat(pattern = "yyyy-MM-dd")
    LocalDateTime at = LocalDateTime.MIN;

    @JsonSerialize(using = ToStringSerializer.class)
    Long id;

    @JsonProperty(access = JsonProperty.Access.WRITE_ONLY)
    String password;

    @JsonDeserialize(as = ArrayList.class)
    List<Long> refined;

    @JsonUnwrapped Circle circle;
    @JsonIgnore String ignored;
    Pet pet;
    List<Pet> pets;
    Sku sku;
    Ids ids;
    private final Map<String, Object> extras = new HashMap<>();

    @JsonAnyGetter
    Map<String, Object> extras() {
      return extras;
    }

    @JsonAnySetter
    void extra(String key, Object value) {
      extras.put(key, value);
    }
  }

  @Test
  void annotationsForMessagesLoseNothingButWhatIsIgnored() {
    Dto dto = new Dto();
    dto.name = null;
    dto.at = LocalDateTime.MAX;
    dto.id = 1L;
    dto.password = "hash";
    dto.refined = List.of(1L);
    dto.circle = new Circle(1);
    dto.ignored = "lost";
    dto.pet = new Cat("Tom");
    dto.pets = List.of(dto.pet);
    dto.sku = new Sku("a");
    dto.ids = new Ids(List.of(2L));
    dto.extra("count", 3L);
    var cache = open();

    cache.putAll(Map.of(1, dto, 2, dto.pet));

    dto.ignored = null;
    assertThat(cache.get(1)).usingRecursiveComparison().isEqualTo(dto);
    assertThat(cache.get(2)).isEqualTo(dto.pet);
  }

  @JsonDeserialize(builder = Built.BuiltBuilder.class)
  static final class Built {
    private final Object amount;

    private Built(BuiltBuilder builder) {
      amount = builder.given;
    }

    @JsonPOJOBuilder(withPrefix = "")
    static final class BuiltBuilder {
      private Object given;

      public BuiltBuilder amount(Object amount) {
        given = amount;
        return this;
      }

      public Built build() {
        return new Built(this);
      }
    }
  }

  @Test
  void aBuilderIsUsed() {
    var cache = open();

    cache.put(1, new Built.BuiltBuilder().amount(5L).build());

    assertThat(((Built) cache.get(1)).amount).isEqualTo(5L);
  }

  record Flags(BitSet setBits) {}

  private static JsonMapper own() {
    var bits =
        new SimpleModule()
            .addSerializer(
                BitSet.class,
                new ValueSerializer<BitSet>() {
                  @Override
                  public void serialize(BitSet set, JsonGenerator json, SerializationContext c) {
                    json.writeBinary(set.toByteArray());
                  }
                })
            .addDeserializer(
                BitSet.class,
                new ValueDeserializer<BitSet>() {
                  @Override
                  public BitSet deserialize(JsonParser json, DeserializationContext c) {
                    return BitSet.valueOf(json.getBinaryValue());
                  }
                });
    return JsonMapper.builder()
        .addModule(bits)
        .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
        .enable(SerializationFeature.WRAP_ROOT_VALUE)
        .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
        .changeDefaultPropertyInclusion(v -> v.withValueInclusion(JsonInclude.Include.NON_EMPTY))
        .activateDefaultTyping(
            BasicPolymorphicTypeValidator.builder().allowIfBaseType(Object.class).build(),
            DefaultTyping.NON_FINAL)
        .build();
  }

  @Test
  void anOwnMappersModulesServeAndItsOtherHabitsLoseNothing() {
    JsonMapper mapper = own();
    var cache = open(c -> c.setCodec(new JacksonCodec(mapper)));
    List<Object> values = new ArrayList<>(Samples.all());
    values.add(new Flags(BitSet.valueOf(new byte[] {5})));

    for (Object value : values) {
      cache.put(1, value);
      assertThat(cache.get(1)).isEqualTo(value);
    }
    assertThat(mapper.writeValueAsString(new Circle(1))).isEqualTo("{\"Circle\":{\"radius\":1.0}}");
  }

  @Test
  void whatAnotherMapperWroteIsAMissAndNotAValueWithNoFields() {
    open(c -> c.setCodec(new JacksonCodec(own()))).put(1, new Flags(new BitSet()));

    assertThat(open().get(1)).isNull();
    assertThat(logs.lines()).singleElement().asString().contains("'jackson-custom'");
  }
}
