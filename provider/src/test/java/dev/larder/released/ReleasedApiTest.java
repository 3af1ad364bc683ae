package dev.larder.released;

import dev.larder.jcache.LarderCachingProvider;
import dev.larder.testing.Api;
import dev.larder.testing.Baseline;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Exports;
import java.lang.module.ModuleDescriptor.Requires;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReleasedApiTest {
  @Test
  void theExportedClassesStillOfferWhatWasReleased() throws Exception {
    Api.of(LarderCachingProvider.class, exported(module())).checkAgainst(new Baseline("api.txt"));
  }

  @Test
  void theModuleStillOffersWhatWasReleased() throws Exception {
    ModuleDescriptor module = module();
    List<String> facts = new ArrayList<>(List.of("module " + module.name()));
    exported(module).forEach(name -> facts.add("exports " + name));
    module.requires().stream()
        .filter(required -> required.modifiers().contains(Requires.Modifier.TRANSITIVE))
        .forEach(required -> facts.add("requires transitive " + required.name()));
    for (var provided : module.provides()) {
      if (!provided.service().contains(".internal.")) {
        provided
            .providers()
            .forEach(provider -> facts.add("provides " + provided.service() + " with " + provider));
      }
    }
    new Baseline("module.txt").check(facts);
  }

  /** Tests run on the class path, where a class does not know its module. */
  private static ModuleDescriptor module() throws Exception {
    var file = Api.folderOf(LarderCachingProvider.class).resolve("module-info.class");
    try (var in = Files.newInputStream(file)) {
      return ModuleDescriptor.read(in);
    }
  }

  private static List<String> exported(ModuleDescriptor module) {
    return module.exports().stream().filter(e -> !e.isQualified()).map(Exports::source).toList();
  }
}
