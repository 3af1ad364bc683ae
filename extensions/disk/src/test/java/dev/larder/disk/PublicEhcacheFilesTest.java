package dev.larder.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.larder.jcache.LarderCachingProvider;
import dev.larder.testing.Conduct;
import dev.larder.testing.Logs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Files from public projects, which are not part of Larder. They are looked for in the folder that
 * {@code -Dehcache.samples} names.
 */
class PublicEhcacheFilesTest {
  private static final Path SAMPLES =
      Path.of(System.getProperty("ehcache.samples", "ehcache-samples"));

  @RegisterExtension final Logs logs = new Logs();
  private final CachingProvider provider = new LarderCachingProvider();
  private final Properties before = (Properties) System.getProperties().clone();

  /** The files keep their data under the user's home and the temporary folder. */
  @BeforeEach
  void confineTheFiles(@TempDir Path folder) {
    assumeTrue(Files.isDirectory(SAMPLES), "Name the folder of samples with -Dehcache.samples");
    System.setProperty("user.home", folder.toString());
    System.setProperty("java.io.tmpdir", folder.toString());
  }

  @AfterEach
  void restoreTheProperties() {
    provider.close();
    System.setProperties(before);
  }

  private CacheManager load(Path file) {
    return provider.getCacheManager(file.toUri(), null);
  }

  @Test
  void everyDeclaredCacheOpens() throws IOException {
    try (Stream<Path> files = Files.list(SAMPLES)) {
      assertThat(files.filter(file -> file.toString().endsWith(".xml")))
          .isNotEmpty()
          .allSatisfy(
              file -> {
                try (CacheManager manager = load(file)) {
                  manager
                      .getCacheNames()
                      .forEach(name -> assertThat(manager.getCache(name)).isEmpty());
                }
              });
    }
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      # file, cache, heap entries, time to live, time to idle, copies, tier
      1c-syntax__bsl-language-server, typoCache, 1000, 0, 0, true, persistent
      DSpace__DSpace, sherpa.searchByJournalISSN, 3000, 0, 0, true, temporary
      MarcGiffing__bucket4j-spring-boot-starter, buckets, 1000000, 3600, 0, false, none
      MarcGiffing__bucket4j-spring-boot-starter, filterConfigCache, 1000000, 0, 0, false, none
      apache__cxf, created, 5000, 3600, 3600, false, temporary
      apache__jspwiki, jspwiki.pageCache, 1000, 0, 0, false, none
      cBioPortal__cbioportal, created, 9223372036854775807, 0, 0, true, none
      jhipster__jhipster-sample-app, com.mycompany.myapp.domain.User, 2340, 3600, 0, false, none
      jhipster__jhipster-sample-app, created, 2340, 0, 0, false, none
      rashidi__spring-boot-tutorials, customer, 100, 0, 0, true, temporary
      spring-projects__spring-petclinic, vets, 100, 60, 0, false, none
      yangzongzhuan__RuoYi, created, 1000, 3600, 3600, false, none
      yangzongzhuan__RuoYi, loginRecordCache, 2000, 0, 600, false, none
      yangzongzhuan__RuoYi, sys-userCache, 10000, 0, 0, false, none
      yangzongzhuan__RuoYi, sys-dict, 1000, 0, 0, false, temporary
      yangzongzhuan__RuoYi, shiro-activeSessionCache, 10000, 0, 0, false, persistent
      """)
  void itsCachesBehaveAsDeclared(
      String file, String name, long heap, long live, long idle, boolean copies, String tier) {
    Path path = SAMPLES.resolve(file + ".xml");
    try (CacheManager manager = load(path)) {
      Conduct conduct =
          Conduct.of(manager, name).holdsOnHeap(heap).lives(live, idle).copies(copies);
      conduct.overflows(!tier.equals("none")).cache().put("kept", "v");
    }

    assertThat(Conduct.of(load(path), name).cache().containsKey("kept"))
        .isEqualTo(tier.equals("persistent"));
  }
}
