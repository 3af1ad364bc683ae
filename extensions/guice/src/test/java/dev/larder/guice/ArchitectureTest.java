package dev.larder.guice;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import javax.cache.annotation.CacheResult;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.larder.guice");

  private static final String ADAPTERS = "dev\\.larder\\.guice\\.(CacheAnnotationsModule|Guice).*";

  @Test
  void theInterceptionLogicUsesOnlyTheJdkAndTheJCacheApi() {
    List<String> used =
        MAIN.stream()
            .filter(type -> !type.getName().matches(ADAPTERS))
            .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
            .map(dependency -> dependency.getTargetClass().getBaseComponentType())
            .filter(type -> !type.isPrimitive())
            .map(JavaClass::getName)
            .distinct()
            .toList();

    assertThat(used)
        .contains(CacheResult.class.getName())
        .allMatch(
            name -> name.matches("(java|javax\\.cache|org\\.jspecify|dev\\.larder\\.guice)\\..*"))
        .noneMatch(name -> name.matches(ADAPTERS));
  }

  @Test
  void theModuleIsTheOnlyPublicType() {
    assertThat(
            MAIN.stream()
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .map(JavaClass::getSimpleName))
        .containsExactly("CacheAnnotationsModule");
  }
}
