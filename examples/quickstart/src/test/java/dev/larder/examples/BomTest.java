package dev.larder.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.NodeList;

/** Tests the BOM, whose own module cannot have tests. */
class BomTest {
  private static final Path ROOT = Path.of("../..");
  private static final Path BOM = ROOT.resolve("bom");
  private static final String MANAGED = "/project/dependencyManagement/dependencies/dependency/";

  @Test
  void itManagesTheProviderAndEveryExtension() throws Exception {
    List<String> published = read(ROOT.resolve("provider"), "/project/artifactId");
    try (var modules = Files.newDirectoryStream(ROOT.resolve("extensions"))) {
      for (Path module : modules) {
        if (Files.exists(module.resolve("pom.xml"))) {
          published.addAll(read(module, "/project/artifactId"));
        }
      }
    }

    assertThat(published).contains("larder", "larder-micrometer");
    assertThat(read(BOM, MANAGED + "artifactId")).containsAll(published).doesNotHaveDuplicates();
  }

  @Test
  void itManagesAndInheritsNothingOfOthers() throws Exception {
    assertThat(read(BOM, MANAGED + "groupId")).containsOnly("dev.larder");
    assertThat(read(BOM, MANAGED + "scope")).isEmpty();
    assertThat(read(BOM, "/project/parent")).isEmpty();
  }

  @Test
  void itIsBuiltWithTheRestAndHasTheirVersion() throws Exception {
    assertThat(read(ROOT, "/project/modules/module")).contains("bom");
    assertThat(read(BOM, "/project/version")).isEqualTo(read(ROOT, "/project/version"));
    assertThat(read(BOM, MANAGED + "version"))
        .containsOnly("${project.version}")
        .hasSameSizeAs(read(BOM, MANAGED + "artifactId"));
  }

  private static List<String> read(Path module, String path) throws Exception {
    var parser = DocumentBuilderFactory.newInstance().newDocumentBuilder();
    var pom = parser.parse(module.resolve("pom.xml").toFile());
    var nodes =
        (NodeList)
            XPathFactory.newInstance().newXPath().evaluate(path, pom, XPathConstants.NODESET);
    List<String> texts = new ArrayList<>();
    for (int index = 0; index < nodes.getLength(); index++) {
      texts.add(nodes.item(index).getTextContent().strip());
    }
    return texts;
  }
}
