package dev.larder.jackson;

import static com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility.ANY;
import static com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility.NONE;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.AnnotationIntrospector;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.AnnotatedMethod;
import tools.jackson.databind.introspect.AnnotationIntrospectorPair;
import tools.jackson.databind.introspect.ObjectIdInfo;
import tools.jackson.databind.introspect.VisibilityChecker;
import tools.jackson.databind.util.NameTransformer;

/**
 * Tells Jackson what the properties of a class are: its fields, each handled by a {@link Slots
 * slot}. It overrules the annotations that shape a message at the cost of some of the state.
 */
final class FieldProperties extends AnnotationIntrospectorPair {
  private static final long serialVersionUID = 1;

  FieldProperties(AnnotationIntrospector annotations) {
    super(annotations, nopInstance());
  }

  /** A getter may derive its answer, and a setter may change what it is given. */
  @Override
  public VisibilityChecker findAutoDetectVisibility(
      MapperConfig<?> config, AnnotatedClass type, VisibilityChecker defaults) {
    VisibilityChecker fields =
        super.findAutoDetectVisibility(config, type, defaults)
            .withFieldVisibility(ANY)
            .withGetterVisibility(NONE)
            .withIsGetterVisibility(NONE);
    boolean builder =
        type.getName().endsWith("Builder") || findPOJOBuilderConfig(config, type) != null;
    return builder ? fields : fields.withSetterVisibility(NONE);
  }

  @Override
  public @Nullable Object findSerializer(MapperConfig<?> config, Annotated annotated) {
    Object own = super.findSerializer(config, annotated);
    return own == null
            && annotated instanceof AnnotatedMember member
            && findSerializationConverter(config, member) == null
        ? new Slots.Out(typeOf(member))
        : own;
  }

  @Override
  public @Nullable Object findDeserializer(MapperConfig<?> config, Annotated annotated) {
    Object own = super.findDeserializer(config, annotated);
    return own == null
            && annotated instanceof AnnotatedMember member
            && findDeserializationConverter(config, member) == null
        ? new Slots.In(typeOf(member))
        : own;
  }

  private static JavaType typeOf(AnnotatedMember member) {
    return member instanceof AnnotatedMethod setter && setter.getParameterCount() == 1
        ? setter.getParameterType(0)
        : member.getType();
  }

  /** A null that was left out would come back as the field's initial value. */
  @Override
  public JsonInclude.Value findPropertyInclusion(MapperConfig<?> config, Annotated annotated) {
    return JsonInclude.Value.construct(JsonInclude.Include.ALWAYS, JsonInclude.Include.ALWAYS);
  }

  @Override
  public JsonProperty.@Nullable Access findPropertyAccess(
      MapperConfig<?> config, Annotated annotated) {
    return null;
  }

  /**
   * In an object that is written as an array, a removed field would shift the others. A pair that
   * is written as a map's entry would lose its classes.
   */
  @Override
  public JsonFormat.@Nullable Value findFormat(MapperConfig<?> config, Annotated annotated) {
    if (annotated instanceof AnnotatedClass
        && Map.Entry.class.isAssignableFrom(annotated.getRawType())
        && !Fields.isOfJdk(annotated.getRawType())) {
      return JsonFormat.Value.forShape(JsonFormat.Shape.POJO);
    }
    JsonFormat.Value format = super.findFormat(config, annotated);
    return format != null && format.getShape() == JsonFormat.Shape.ARRAY ? null : format;
  }

  @Override
  public JsonTypeInfo.@Nullable Value findPolymorphicTypeInfo(
      MapperConfig<?> config, Annotated annotated) {
    return annotated instanceof AnnotatedMember
        ? null
        : super.findPolymorphicTypeInfo(config, annotated);
  }

  @Override
  public @Nullable NameTransformer findUnwrappingNameTransformer(
      MapperConfig<?> config, AnnotatedMember member) {
    return null;
  }

  @Override
  public @Nullable Boolean hasAnyGetter(MapperConfig<?> config, Annotated annotated) {
    return null;
  }

  @Override
  public @Nullable Boolean hasAnySetter(MapperConfig<?> config, Annotated annotated) {
    return null;
  }

  @Override
  public @Nullable ObjectIdInfo findObjectIdInfo(MapperConfig<?> config, Annotated annotated) {
    return null;
  }

  /** Both ends are then plain fields, and the cycle is refused rather than cut in silence. */
  @Override
  public @Nullable ReferenceProperty findReferenceType(
      MapperConfig<?> config, AnnotatedMember member) {
    return null;
  }
}
