package dev.larder.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

class SnippetsTest {
  private static final Path ROOT = Path.of("../..");

  @Test
  void theSnippetsDoWhatTheySay() {
    assertThat(Snippets.firstCache()).isEqualTo("Middlemarch");

    Cache<Long, String> titles = Snippets.boundByProperties();
    assertThat(LarderCache.of(titles).maximum()).isEqualTo(500);
    assertThat(Snippets.extras(titles)).isEqualTo(2);
    titles.getCacheManager().close();
  }

  @Test
  void everyJavaBlockInTheDocsIsCompiledCode() throws IOException {
    String sources =
        squeeze(
            readAll(ROOT.resolve("examples"), ".java")
                + readAll(ROOT.resolve("extensions"), ".java"));
    String docs =
        Files.readString(ROOT.resolve("README.md")) + readAll(ROOT.resolve("docs"), ".md");

    List<String> blocks =
        Pattern.compile("```java\n(.*?)```", Pattern.DOTALL)
            .matcher(docs)
            .results()
            .map(block -> block.group(1))
            .toList();

    assertThat(blocks).isNotEmpty().allMatch(block -> sources.contains(squeeze(block)));
  }

  private static String readAll(Path folder, String extension) throws IOException {
    StringBuilder text = new StringBuilder();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(path -> path.toString().endsWith(extension)).toList()) {
        text.append(Files.readString(file));
      }
    }
    return text.toString();
  }

  private static String squeeze(String code) {
    return code.replaceAll("\\s+", "");
  }

  @Test
  void theNativeSnippetsDoWhatTheySay() {
    assertThat(NativeSnippets.loadingCache()).isEqualTo(6);
    assertThat(NativeSnippets.extras().getIfPresent("token")).isNotNull();
  }

  @Test
  void theLoadingSnippetsDoWhatTheySay() {
    var bank = new LoadingSnippets.Bank();
    assertThat(LoadingSnippets.resilient(bank).getUnchecked("EUR")).isEqualTo(3);
    assertThat(LoadingSnippets.asynchronous(bank)).isCompletedWithValue(3.0);
    try (var provider = new LarderCachingProvider()) {
      Cache<String, Double> cache =
          provider.getCacheManager().createCache("rates", new MutableConfiguration<>());
      assertThat(LoadingSnippets.view(cache, bank)).isCompletedWithValue(3.0);
    }
  }

  @Test
  void theSnippetOfCopiesDoesWhatItSays() {
    try (var provider = new LarderCachingProvider()) {
      Cache<Long, CopySnippets.Product> cache =
          provider.getCacheManager().createCache("products", new MutableConfiguration<>());
      assertThat(CopySnippets.storedTags(cache)).containsExactly("new");
    }
  }
}
