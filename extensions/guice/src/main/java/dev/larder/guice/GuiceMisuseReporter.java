package dev.larder.guice;

import com.google.inject.TypeLiteral;
import com.google.inject.spi.TypeEncounter;
import com.google.inject.spi.TypeListener;
import java.lang.reflect.Method;

/** Reports misused annotations when Guice meets their class, ahead of the first call. */
final class GuiceMisuseReporter implements TypeListener {
  private final Collaborators collaborators;

  GuiceMisuseReporter(Collaborators collaborators) {
    this.collaborators = collaborators;
  }

  @Override
  public <I> void hear(TypeLiteral<I> literal, TypeEncounter<I> encounter) {
    Class<?> type = literal.getRawType();
    for (Method method : Annotations.annotatedMethods(type)) {
      try {
        var unused = new CachedMethod(type, method, collaborators);
      } catch (MisuseException misuse) {
        encounter.addError("%s", misuse.getMessage());
      }
    }
  }
}
