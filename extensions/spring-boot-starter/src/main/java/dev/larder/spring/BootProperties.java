package dev.larder.spring;

import dev.larder.jcache.SettingException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.Environment;

/** Reads keys that hold no cache's name, by Boot's own rules. */
record BootProperties(Environment environment) {
  /** Returns null for an empty value too. */
  @Nullable String text(String key) {
    String text = get(key, String.class, "text");
    return text == null || text.isBlank() ? null : text;
  }

  boolean flag(String key, boolean otherwise) {
    Boolean flag = get(key, Boolean.class, "true or false");
    return flag == null ? otherwise : flag;
  }

  int number(String key, int otherwise) {
    Integer number = get(key, Integer.class, "a number");
    return number == null ? otherwise : number;
  }

  List<String> list(String key) {
    return Binder.get(environment).bind(key, Bindable.listOf(String.class)).orElseGet(List::of);
  }

  <T> @Nullable T get(String key, Class<T> type, String expected) {
    try {
      var bound = Binder.get(environment).bind(key, type);
      return bound.isBound() ? bound.get() : null;
    } catch (BindException failure) {
      throw mistake(key, "expected " + expected);
    }
  }

  SettingException mistake(String key, String problem) {
    for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
      ConfigurationProperty property =
          source.getConfigurationProperty(ConfigurationPropertyName.of(key));
      if (property != null && property.getOrigin() != null) {
        return new SettingException(key, "" + property.getOrigin(), problem);
      }
    }
    return new SettingException(key, "the application's properties", problem);
  }
}
