package dev.larder.jackson;

import static java.util.Objects.requireNonNull;

import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.DatabindContext;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.ConstructorDetector;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.PolymorphicTypeValidator;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.type.TypeFactory;

/** Sets a mapper up to store objects whole, where Jackson's defaults are made for messages. */
final class Mappers {
  /** The limits of a tier, in bytes and in objects within objects. */
  static final int LARGEST = 64 << 20;

  static final int DEEPEST = 300;

  private Mappers() {}

  /** A whole value. It always names its class, since a cache's declared type may change. */
  record Root(Object value) {}

  static JsonMapper standard() {
    // A map takes three levels of JSON: its class, its entries, and one entry.
    int nesting = 4 * DEEPEST;
    JsonFactory factory =
        JsonFactory.builder()
            .streamReadConstraints(
                StreamReadConstraints.builder()
                    .maxNestingDepth(nesting)
                    .maxStringLength(LARGEST)
                    .build())
            .streamWriteConstraints(
                StreamWriteConstraints.builder().maxNestingDepth(nesting).build())
            .build();
    return adapt(JsonMapper.builder(factory));
  }

  static JsonMapper adapt(JsonMapper.Builder builder) {
    return builder
        .annotationIntrospector(new FieldProperties(builder.annotationIntrospector()))
        // With the no-argument constructor, an added field keeps its initial value.
        .constructorDetector(
            ConstructorDetector.DEFAULT.withAllowImplicitWithDefaultConstructor(false))
        .deactivateDefaultTyping()
        .polymorphicTypeValidator(new NamedClasses())
        .enable(MapperFeature.USE_ANNOTATIONS, MapperFeature.ALLOW_FINAL_FIELDS_AS_MUTATORS)
        .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
        .disable(
            DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
            DeserializationFeature.FAIL_ON_IGNORED_PROPERTIES,
            DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
            DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
            DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES,
            DeserializationFeature.UNWRAP_ROOT_VALUE)
        .disable(
            SerializationFeature.FAIL_ON_EMPTY_BEANS,
            SerializationFeature.INDENT_OUTPUT,
            SerializationFeature.WRAP_ROOT_VALUE)
        // Half a surrogate pair survives only as an escape.
        .disable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
        .addModule(new Setup())
        .build();
  }

  private static final class Setup extends SimpleModule {
    Setup() {
      super("dev.larder.jackson");
      addSerializer(Root.class, new RootSerializer());
      addDeserializer(Root.class, new RootDeserializer());
    }

    @Override
    public void setupModule(SetupContext context) {
      super.setupModule(context);
      context.addValueInstantiators(new BlankInstances());
    }
  }

  private static final class RootSerializer extends ValueSerializer<Root> {
    @Override
    public void serialize(Root root, JsonGenerator json, SerializationContext jackson) {
      ValueWriter.of(jackson).write(root.value(), TypeFactory.unknownType(), json, jackson);
    }
  }

  private static final class RootDeserializer extends ValueDeserializer<Root> {
    @Override
    public Root deserialize(JsonParser json, DeserializationContext jackson) {
      Object value = ValueReader.of(jackson).read(TypeFactory.unknownType(), json, jackson);
      return new Root(requireNonNull(value));
    }
  }

  /**
   * An application's own deserializer can still lead Jackson to a {@code @JsonTypeInfo} that names
   * a class. Jackson initializes what it loads, so the name is judged first.
   */
  private static final class NamedClasses extends PolymorphicTypeValidator.Base {
    @Override
    public Validity validateSubClassName(DatabindContext jackson, JavaType base, String name) {
      ValueReader.of(jackson).resolve(name);
      return Validity.ALLOWED;
    }
  }
}
