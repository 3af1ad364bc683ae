package dev.larder.jackson;

import java.io.Serializable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.deser.ValueInstantiator;
import tools.jackson.databind.deser.ValueInstantiators;

/**
 * Makes a {@code Serializable} class that has no constructor for Jackson as serialization would:
 * blank, with its fields then set. Spring Data's pages are such classes.
 */
final class BlankInstances extends ValueInstantiators.Base {
  @Override
  public ValueInstantiator modifyValueInstantiator(
      DeserializationConfig config, BeanDescription.Supplier bean, ValueInstantiator found) {
    Constructor<?> blank = isUsable(found) ? null : blankConstructor(bean.getBeanClass());
    if (blank == null || bean.get().findJsonValueAccessor() != null) {
      return found;
    }
    return new ValueInstantiator.Base(bean.getType()) {
      @Override
      public boolean canCreateUsingDefault() {
        return true;
      }

      @Override
      public Object createUsingDefault(DeserializationContext jackson) {
        try {
          return blank.newInstance();
        } catch (ReflectiveOperationException e) {
          throw new Refusal("a " + getValueClass().getName() + " cannot be made: " + e, e);
        }
      }
    };
  }

  /** Whether it can make an instance from a JSON object. */
  static boolean isUsable(ValueInstantiator found) {
    return found.canCreateUsingDefault()
        || found.canCreateFromObjectWith()
        || found.canCreateUsingDelegate()
        || found.canCreateUsingArrayDelegate();
  }

  private static @Nullable Constructor<?> blankConstructor(Class<?> type) {
    if (!Serializable.class.isAssignableFrom(type)
        || Modifier.isAbstract(type.getModifiers())
        || Fields.isOfJdk(type)
        || Fields.hasOwnSerialForm(type)) {
      return null;
    }
    try {
      // By name, since the compiler warns of any mention of the class.
      Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
      return (Constructor<?>)
          factory
              .getMethod("newConstructorForSerialization", Class.class)
              .invoke(factory.getMethod("getReflectionFactory").invoke(null), type);
    } catch (ReflectiveOperationException notInThisRuntime) {
      return null;
    }
  }
}
