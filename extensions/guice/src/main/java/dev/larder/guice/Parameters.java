package dev.larder.guice;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheValue;
import org.jspecify.annotations.Nullable;

/** The parameters of a method: which make up the key, and which is the value. */
final class Parameters {
  private final List<Declared> all = new ArrayList<>();
  private final List<Declared> keys;
  private final List<Declared> values;

  private record Declared(int position, Class<?> type, Set<Annotation> annotations) {
    boolean has(Class<? extends Annotation> kind) {
      return annotations.stream().anyMatch(kind::isInstance);
    }
  }

  private record Argument(Declared declared, @Nullable Object value)
      implements CacheInvocationParameter {
    @Override
    public Class<?> getRawType() {
      return declared.type();
    }

    @Override
    public @Nullable Object getValue() {
      return value;
    }

    @Override
    public Set<Annotation> getAnnotations() {
      return declared.annotations();
    }

    @Override
    public int getParameterPosition() {
      return declared.position();
    }
  }

  Parameters(Method method) {
    for (Parameter parameter : method.getParameters()) {
      all.add(new Declared(all.size(), parameter.getType(), Set.of(parameter.getAnnotations())));
    }
    values = all.stream().filter(p -> p.has(CacheValue.class)).toList();
    if (values.stream().anyMatch(p -> p.has(CacheKey.class))) {
      throw new MisuseException(
          method,
          "has @CacheKey on its @CacheValue parameter. The value is never part of the key.");
    }
    List<Declared> marked = all.stream().filter(p -> p.has(CacheKey.class)).toList();
    keys = marked.isEmpty() ? all.stream().filter(p -> !values.contains(p)).toList() : marked;
  }

  int valueCount() {
    return values.size();
  }

  CacheInvocationParameter[] all(@Nullable Object[] arguments) {
    return bind(all, arguments);
  }

  CacheInvocationParameter[] keys(@Nullable Object[] arguments) {
    return bind(keys, arguments);
  }

  CacheInvocationParameter value(@Nullable Object[] arguments) {
    return bind(values, arguments)[0];
  }

  private static CacheInvocationParameter[] bind(
      List<Declared> chosen, @Nullable Object[] arguments) {
    var bound = new CacheInvocationParameter[chosen.size()];
    for (int i = 0; i < bound.length; i++) {
      Declared declared = chosen.get(i);
      bound[i] = new Argument(declared, arguments[declared.position()]);
    }
    return bound;
  }
}
