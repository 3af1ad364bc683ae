package dev.larder.jcache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.testing.Conduct;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.List;
import java.util.Properties;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How XML is saved, what is wrong with it, and what it must never reach. */
class XmlFileTest extends EhcacheFixture {
  private static final String BODY =
      "<!-- r\u00e9sum\u00e9 -->\n<ehcache>\n<cache name='caf\u00e9' maxEntriesLocalHeap='7'/>\n</ehcache>\n";

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false, UTF-8", "UTF-8, true, UTF-8", "UTF-8, false, ISO-8859-1", "UTF-8, false, UTF-16",
    "UTF-16LE, true, UTF-16", "UTF-16BE, true, UTF-16", "UTF-16LE, true, UTF-8",
        "UTF-16BE, false, UTF-16BE",
    "ISO-8859-1, false, ISO-8859-1", "windows-1252, false, UTF-8", "IBM850, false, IBM850",
        "GBK, false, GBK"
  })
  void anyEncodingIsReadEvenIfItsDeclarationIsOutOfDate(
      Charset actual, boolean marked, String declared) {
    for (String ending : List.of("\n", "\r\n", "\r")) {
      String text =
          (marked ? "\uFEFF" : "\n") + "<?xml version='1.0' encoding='" + declared + "'?>\n" + BODY;
      CacheManager manager = load(text.replace("\n", ending).getBytes(actual), new Properties());

      assertThat(manager.getCacheNames()).containsExactly("caf\u00e9");
      Conduct.of(manager, "caf\u00e9").holdsOnHeap(7);
    }
  }

  @Test
  void otherSourcesOfSettingsBeatTheFile() {
    Properties properties = new Properties();
    properties.put("larder.caf\u00e9.maximum-size", "3");
    properties.put("larder.*.expire-after-write", "9s");

    Conduct.of(load(BODY.getBytes(UTF_8), properties), "caf\u00e9").holdsOnHeap(3).lives(9, 0);
  }

  @Test
  void malformedXmlGivesFileAndLine() {
    assertRefused(
        "<?xml version='1.0'\n?>\n<ehcache>\n<cache name='a'>\n</ehcache>", "line 5", "cache");
    assertRefused("<config>\n<cache alias=a/></config>", "line 2");
    assertRefused("<config>\n\n<cache", "line 3");
    assertRefused("", "line 1");
    assertRefused("<beans/>", "<ehcache>", "<config>");
    assertRefused("<config>" + "<a>".repeat(50_000), "too deeply");
  }

  @Test
  void nothingIsFetchedAndNoEntityIsExpanded() throws IOException {
    try (var server = new ServerSocket(0, 5, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
      String url = "http://127.0.0.1:" + server.getLocalPort() + "/x";
      URI file = Files.writeString(folder.resolve("more.xml"), "<cache name='more'/>").toUri();

      assertThat(
              load("<!DOCTYPE ehcache SYSTEM '%s'><ehcache xsi:schemaLocation='a %s'><cache name='a&amp;&#98;'/></ehcache>"
                      .formatted(url, url))
                  .getCacheNames())
          .containsExactly("a&b");
      for (Object place : List.of(url, file)) {
        assertRefused(
            "<!DOCTYPE ehcache [<!ENTITY e SYSTEM '%s'>]><ehcache>&e;</ehcache>".formatted(place),
            "never expanded");
        assertRefused(
            "<!DOCTYPE ehcache [<!ENTITY % e SYSTEM '" + place + "'> %e;]><ehcache/>",
            "never expanded");
        assertRefused(
            "<ehcache><xi:include href='%s'/></ehcache>".formatted(place), "no other file");
      }
      assertRefused("<!DOCTYPE ehcache [<!ENTITY e 'ha'>]><ehcache name='&e;'/>", "never expanded");

      server.setSoTimeout(1);
      assertThatThrownBy(server::accept).isInstanceOf(SocketTimeoutException.class);
    }
  }
}
