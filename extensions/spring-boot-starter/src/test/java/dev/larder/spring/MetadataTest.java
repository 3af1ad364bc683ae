package dev.larder.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.json.JsonParserFactory;
import org.springframework.core.io.UrlResource;

class MetadataTest {
  private static List<String> documentedSettings() throws IOException {
    Path root = Path.of("").toAbsolutePath();
    while (!Files.exists(root.resolve("docs/settings.md"))) {
      root = root.getParent();
    }
    return Files.readAllLines(root.resolve("docs/settings.md")).stream()
        .dropWhile(line -> !line.startsWith("| Setting |"))
        .takeWhile(line -> line.startsWith("|"))
        .map(row -> row.substring(1, row.indexOf('|', 1)))
        .flatMap(cell -> Pattern.compile("`([a-z-]+)`").matcher(cell).results())
        .map(name -> name.group(1))
        .toList();
  }

  @SuppressWarnings("unchecked")
  private static List<Map<String, Object>> properties() throws IOException {
    ClassLoader loader = MetadataTest.class.getClassLoader();
    for (URL url :
        Collections.list(loader.getResources("META-INF/spring-configuration-metadata.json"))) {
      String json = new UrlResource(url).getContentAsString(UTF_8);
      if (json.contains(CacheSettings.class.getName())) {
        return (List<Map<String, Object>>)
            JsonParserFactory.getJsonParser().parseMap(json).get("properties");
      }
    }
    throw new AssertionError("The starter has no metadata");
  }

  @Test
  void theMetadataHasEveryDocumentedSetting() throws IOException {
    assertThat(properties())
        .allMatch(property -> property.containsKey("description"))
        .map(property -> (String) property.get("name"))
        .contains("larder.config", "larder.transaction-aware")
        .filteredOn(name -> name.startsWith("larder.*."))
        .map(name -> name.substring("larder.*.".length()))
        .containsExactlyInAnyOrderElementsOf(documentedSettings());
  }

  @Test
  void theTypeForAnyCachesNameHasEveryDocumentedSetting() throws IOException {
    assertThat(Stream.of(CacheSettings.class.getRecordComponents()))
        .map(component -> component.getName().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT))
        .containsExactlyInAnyOrderElementsOf(documentedSettings());
  }
}
