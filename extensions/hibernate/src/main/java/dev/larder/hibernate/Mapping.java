package dev.larder.hibernate;

import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.CompositeType;
import org.jspecify.annotations.Nullable;

/** What a session factory has mapped. Hibernate knows that only after it has made the regions. */
final class Mapping {
  private final SessionFactoryImplementor factory;
  private volatile @Nullable Set<Class<?>> classes;

  Mapping(SessionFactoryImplementor factory) {
    this.factory = factory;
  }

  private List<EntityPersister> entities() {
    List<EntityPersister> entities = new ArrayList<>();
    factory.getMappingMetamodel().forEachEntityDescriptor(entities::add);
    return entities;
  }

  Set<String> tables() {
    Set<String> tables = new HashSet<>();
    for (EntityPersister entity : entities()) {
      Stream.of(entity.getQuerySpaces()).forEach(table -> tables.add(table.toString()));
    }
    factory
        .getMappingMetamodel()
        .forEachCollectionDescriptor(
            each -> Collections.addAll(tables, each.getCollectionSpaces()));
    return tables;
  }

  /** Returns a hash of the names, types and order of a hierarchy's properties. */
  int shapeOf(String rootEntity) {
    Set<String> shapes = new TreeSet<>();
    for (EntityPersister entity : entities()) {
      if (entity.getRootEntityName().equals(rootEntity)) {
        shapes.add(
            entity.getEntityName()
                + describe(entity.getPropertyNames(), entity.getPropertyTypes()));
      }
    }
    return shapes.toString().hashCode();
  }

  /** As {@link #shapeOf}, for the elements and any indexes of a collection. */
  @SuppressWarnings({"deprecation", "removal"}) // both versions of Hibernate cache by these types
  int shapeOfCollection(String role) {
    var collection = factory.getMappingMetamodel().getCollectionDescriptor(role);
    org.hibernate.type.Type element = collection.getElementType();
    org.hibernate.type.Type index = collection.hasIndex() ? collection.getIndexType() : element;
    String[] names = {collection.getCollectionSemantics().getCollectionClassification().name(), ""};
    return describe(names, new org.hibernate.type.Type[] {element, index}).hashCode();
  }

  private static String describe(String[] names, org.hibernate.type.Type[] types) {
    List<String> parts = new ArrayList<>();
    for (int index = 0; index < names.length; index++) {
      parts.add(
          names[index]
              + (types[index] instanceof CompositeType embedded
                  ? describe(embedded.getPropertyNames(), embedded.getSubtypes())
                  : ":" + types[index].getReturnedClass().getName()));
    }
    return parts.toString();
  }

  /** Whether a class is Hibernate's, this cache's, or one that an entity's fields lead to. */
  boolean allows(Class<?> type) {
    return type.getName().startsWith("org.hibernate.")
        || type.getPackageName().equals(Mapping.class.getPackageName())
        || classes().stream()
            .anyMatch(each -> each == type || (!isOfJdk(each) && each.isAssignableFrom(type)));
  }

  private static boolean isOfJdk(Class<?> type) {
    return type.getName().startsWith("java.");
  }

  private Set<Class<?>> classes() {
    Set<Class<?>> known = classes;
    if (known == null) {
      Set<Type> seen = new HashSet<>();
      for (EntityPersister entity : entities()) {
        visit(entity.getMappedClass(), seen);
        visit(entity.getIdentifierType().getReturnedClass(), seen);
        Stream.of(entity.getPropertyTypes()).forEach(type -> visit(type.getReturnedClass(), seen));
      }
      known = new HashSet<>();
      for (Type type : seen) {
        if (type instanceof Class<?> each) {
          known.add(each);
        }
      }
      classes = known;
    }
    return known;
  }

  private static void visit(@Nullable Type type, Set<Type> seen) {
    if (type != null && seen.add(type)) {
      partsOf(type).forEach(part -> visit(part, seen));
    }
  }

  private static Stream<@Nullable Type> partsOf(Type type) {
    if (type instanceof ParameterizedType generic) {
      return Stream.concat(
          Stream.of(generic.getRawType()), Stream.of(generic.getActualTypeArguments()));
    } else if (type instanceof GenericArrayType array) {
      return Stream.of(array.getGenericComponentType());
    } else if (type instanceof WildcardType wildcard) {
      return Stream.of(wildcard.getUpperBounds());
    } else if (type instanceof TypeVariable<?> variable) {
      return Stream.of(variable.getBounds());
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isArray()) {
      return Stream.of(plain.getComponentType());
    } else if (isOfJdk(plain) || plain.getName().startsWith("org.hibernate.")) {
      return Stream.of();
    }
    return Stream.concat(
        Stream.of(plain.getGenericSuperclass()),
        Stream.of(plain.getDeclaredFields())
            .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
            .map(Field::getGenericType));
  }
}
