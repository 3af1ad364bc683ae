package dev.larder;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.larder.internal.engine.Engine;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.larder");

  private static final String BELOW_THE_ENGINE = "table node eviction expiry threads stats";

  /** What each package may use. {@code api} and {@code jcache-api} are the two exported ones. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          entry("table", ""),
          entry("stats", ""),
          entry("node", "table"),
          entry("threads", "table"),
          entry("size", "table threads"),
          entry("eviction", "table node"),
          entry("expiry", "node"),
          entry("notices", "table threads"),
          entry("claims", "table node threads"),
          entry("segment", "claims notices size " + BELOW_THE_ENGINE),
          entry("mutation", "segment claims notices " + BELOW_THE_ENGINE),
          entry("tiering", "mutation segment claims notices tier " + BELOW_THE_ENGINE),
          entry("loading", "mutation segment claims notices " + BELOW_THE_ENGINE),
          entry(
              "engine", "loading tiering mutation segment claims notices tier " + BELOW_THE_ENGINE),
          entry("tier", "javax.cache jcache-api threads"),
          entry("api", "facade engine segment eviction expiry size threads"),
          entry(
              "facade",
              "api engine loading tiering mutation segment claims notices expiry stats threads"),
          entry("copy", "javax.cache table"),
          entry("events", "javax.cache notices copy threads"),
          entry("management", "javax.cache jcache-api stats threads tier"),
          entry("ehcache", "javax.cache settings size threads tier"),
          entry("settings", "javax.cache api jcache-api size threads tier"),
          entry(
              "jcache",
              "javax.cache api jcache-api engine eviction expiry threads stats copy events management"
                  + " facade settings ehcache node tier loading tiering mutation segment claims notices"),
          entry("jcache-api", "javax.cache api jcache settings tier expiry"));

  @Test
  void dependenciesPointOneWay() {
    Set<String> violations = new TreeSet<>();
    for (JavaClass type : CLASSES) {
      String from = layer(type);
      List<String> allowed = List.of((MAY_USE.get(from) + " jdk " + from).split(" ", -1));
      for (var dependency : type.getDirectDependenciesFromSelf()) {
        if (!allowed.contains(layer(dependency.getTargetClass()))) {
          violations.add(dependency.getDescription());
        }
      }
    }
    assertThat(CLASSES.size()).isGreaterThan(50);
    assertThat(violations).isEmpty();
  }

  /**
   * The two exported packages are left out: each builds, and is implemented by, an internal one.
   */
  @Test
  void noInternalPackagesFormACycle() {
    slices().matching("dev.larder.internal.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void onlyTheTwoApisHoldTheWholeEngine() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..facade", "..internal.jcache")
        .and()
        .doNotBelongToAnyOf(Engine.class)
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Engine.class)
        .check(CLASSES);
  }

  private static String layer(JavaClass type) {
    String name = type.getBaseComponentType().getPackageName();
    if (name.startsWith("dev.larder.internal.")) {
      return name.substring(name.lastIndexOf('.') + 1);
    }
    if (name.startsWith("dev.larder")) {
      return name.equals("dev.larder") ? "api" : "jcache-api";
    }
    return name.startsWith("javax.cache") ? "javax.cache" : "jdk";
  }

  @Test
  void evictionAndExpiryKnowNothingOfLocks() {
    noClasses()
        .that()
        .resideInAnyPackage("..eviction", "..internal.expiry")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("java.util.concurrent.locks")
        .check(CLASSES);
  }

  @Test
  void theCommonPoolIsNeverUsed() {
    noClasses().should().dependOnClassesThat().haveSimpleName("ForkJoinPool").check(CLASSES);
  }
}
