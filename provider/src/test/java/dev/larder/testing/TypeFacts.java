package dev.larder.testing;

import static java.lang.reflect.Modifier.ABSTRACT;
import static java.lang.reflect.Modifier.FINAL;
import static java.lang.reflect.Modifier.PROTECTED;
import static java.lang.reflect.Modifier.PUBLIC;
import static java.lang.reflect.Modifier.STATIC;
import static java.util.stream.Collectors.joining;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Describes a type as its users see it, in lines that a harmless change leaves alone. Inherited
 * members count as its own, and type variables go by position: T1 for the type's, M1 for a
 * method's.
 */
final class TypeFacts {
  static final String EXTENSIBLE = "can be extended";

  private final Class<?> type;
  private final boolean extensible;
  private final Map<Type, Type> inheritedArguments = new HashMap<>();
  private final List<String> own = new ArrayList<>();
  private final List<String> all = new ArrayList<>();

  TypeFacts(Class<?> type) {
    this.type = type;
    extensible =
        !Modifier.isFinal(type.getModifiers())
            && !type.isSealed()
            && (type.isInterface()
                || Stream.of(type.getDeclaredConstructors()).anyMatch(TypeFacts::isVisible));
    add(kind() + variables(type.getTypeParameters()), true);
    addSupertypesOf(type);
    addMembers();
    if (extensible) {
      add(EXTENSIBLE, true);
    }
    if (type.isAnnotationPresent(FunctionalInterface.class)) {
      add("can be a lambda", true);
    }
  }

  /** Returns what this project declares, and what it requires of an implementation. */
  List<String> own() {
    return own;
  }

  List<String> all() {
    return all;
  }

  static boolean isVisible(Class<?> type) {
    return (type.getModifiers() & (PUBLIC | PROTECTED)) != 0
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(Member member) {
    return (member.getModifiers() & (PUBLIC | PROTECTED)) != 0 && !member.isSynthetic();
  }

  private void add(String fact, boolean isOwn) {
    all.add(type.getName() + ": " + fact);
    if (isOwn) {
      own.add(type.getName() + ": " + fact);
    }
  }

  private String kind() {
    return type.isInterface()
        ? modifiers(type.getModifiers() & PROTECTED) + "interface"
        : modifiers(type.getModifiers() & (PROTECTED | ABSTRACT | STATIC)) + "class";
  }

  private void addSupertypesOf(Class<?> subtype) {
    List<Type> parents = new ArrayList<>(List.of(subtype.getGenericInterfaces()));
    if (subtype.getSuperclass() != null && subtype.getSuperclass() != Object.class) {
      parents.add(subtype.getGenericSuperclass());
    }
    for (Type parent : parents) {
      Class<?> raw = (Class<?>) (parent instanceof ParameterizedType p ? p.getRawType() : parent);
      if (parent instanceof ParameterizedType generic) {
        Type[] arguments = generic.getActualTypeArguments();
        for (int i = 0; i < arguments.length; i++) {
          inheritedArguments.put(raw.getTypeParameters()[i], arguments[i]);
        }
      }
      if (isVisible(raw) && !raw.getName().contains(".internal.")) {
        add("is a " + name(parent), true);
      }
      addSupertypesOf(raw);
    }
  }

  private void addMembers() {
    List<Member> members = new ArrayList<>(List.of(type.getDeclaredConstructors()));
    Collections.addAll(members, type.getMethods());
    Collections.addAll(members, type.getFields());
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      Collections.addAll(members, each.getDeclaredMethods());
      Collections.addAll(members, each.getDeclaredFields());
    }
    // An override comes before what it overrides.
    Set<String> seen = new HashSet<>();
    for (Member member : members) {
      int flags = member.getModifiers();
      if (isVisible(member) && (extensible || Modifier.isPublic(flags)) && seen.add(head(member))) {
        boolean ours = member.getDeclaringClass().getName().startsWith("dev.larder.");
        add(describe(member), ours || Modifier.isAbstract(flags));
      }
    }
  }

  private String head(Member member) {
    if (!(member instanceof Executable code)) {
      return member.getName();
    }
    String parameters = names(code.getGenericParameterTypes(), ", ");
    return (code instanceof Method ? code.getName() : "new")
        + "("
        + (code.isVarArgs() ? parameters.replaceFirst("\\[]$", "...") : parameters)
        + ")";
  }

  private String describe(Member member) {
    int telling = PROTECTED | STATIC | (extensible ? ABSTRACT | FINAL : 0);
    if (member instanceof Field field) {
      return modifiers(field.getModifiers() & (telling | FINAL))
          + (head(field) + " -> " + name(field.getGenericType()));
    }
    Executable code = (Executable) member;
    String checked =
        Stream.of(code.getGenericExceptionTypes())
            .filter(thrown -> !isUnchecked(thrown))
            .map(this::name)
            .sorted()
            .collect(joining(", "));
    return modifiers(code.getModifiers() & telling)
        + (variables(code.getTypeParameters()) + " " + head(code)).strip()
        + (code instanceof Method method ? " -> " + name(method.getGenericReturnType()) : "")
        + (checked.isEmpty() ? "" : " throws " + checked)
        + (code instanceof Method method ? erasure(method) : "");
  }

  /** A method that moves up into a generic supertype can read the same, yet no longer link. */
  private String erasure(Method method) {
    boolean differs =
        Stream.concat(
                Stream.of(method.getGenericParameterTypes()),
                Stream.of(method.getGenericReturnType()))
            .anyMatch(each -> inheritedArguments.containsKey(each) && !name(each).matches("T\\d+"));
    return differs
        ? ", linked as (%s) -> %s"
            .formatted(names(method.getParameterTypes(), ", "), name(method.getReturnType()))
        : "";
  }

  private static boolean isUnchecked(Type thrown) {
    return thrown instanceof Class<?> c
        && (RuntimeException.class.isAssignableFrom(c) || Error.class.isAssignableFrom(c));
  }

  private static String modifiers(int flags) {
    return flags == 0 ? "" : Modifier.toString(flags) + " ";
  }

  private String variables(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Stream.of(variables)
            .map(variable -> name(variable) + upperBounds(variable.getBounds()))
            .collect(joining(", ", "<", ">"));
  }

  private String upperBounds(Type[] bounds) {
    return List.of(bounds).equals(List.of(Object.class)) ? "" : " extends " + names(bounds, " & ");
  }

  private String names(Type[] types, String separator) {
    return Stream.of(types).map(this::name).collect(joining(separator));
  }

  private String name(Type used) {
    if (inheritedArguments.containsKey(used)) {
      return name(inheritedArguments.get(used));
    }
    if (used instanceof TypeVariable<?> variable) {
      var owner = variable.getGenericDeclaration();
      return (owner instanceof Class ? "T" : "M")
          + (List.of(owner.getTypeParameters()).indexOf(variable) + 1);
    }
    if (used instanceof ParameterizedType generic) {
      return name(generic.getRawType()) + "<" + names(generic.getActualTypeArguments(), ", ") + ">";
    }
    if (used instanceof WildcardType wildcard) {
      return wildcard.getLowerBounds().length > 0
          ? "? super " + names(wildcard.getLowerBounds(), " & ")
          : "?" + upperBounds(wildcard.getUpperBounds());
    }
    if (used instanceof GenericArrayType array) {
      return name(array.getGenericComponentType()) + "[]";
    }
    return used.getTypeName().replaceFirst("^java\\.lang\\.(?=[A-Z])", "");
  }
}
