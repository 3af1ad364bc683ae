package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Hibernate takes a table with no timestamp to be unchanged. These regions store by value. */
class TimestampsRegionTest {
  private static final String ONE_ENTRY_EACH =
      """
      larder.*.maximum-size = 1
      larder.order-limits.maximum-size = 1
      """;

  @TempDir Path directory;

  @Test
  void aPatternCannotMakeAQueryStale() throws IOException {
    assertThat(copiesAfterARestock(ONE_ENTRY_EACH)).isOne();
  }

  @Test
  void aPatternSparesTheRegionUnderAPrefixToo() throws IOException {
    String prefix = "--spring.jpa.properties.hibernate.cache.region_prefix=shop";

    assertThat(copiesAfterARestock(ONE_ENTRY_EACH, prefix)).isOne();
  }

  @Test
  void boundingTheRegionByNameDoesMakeAQueryStale() throws IOException {
    String bounded = "larder.default-update-timestamps-region.maximum-size = 1";

    assertThat(copiesAfterARestock(ONE_ENTRY_EACH + bounded)).isZero();
  }

  private long copiesAfterARestock(String settings, String... arguments) throws IOException {
    try (var app = Apps.shopOnJCache(Apps.settings(directory, settings), arguments)) {
      Catalog catalog = app.getBean(Catalog.class);
      catalog.addShelf("novels");
      long id = catalog.addBook("novels", "isbn-1", "Middlemarch", 899);
      assertThat(catalog.copiesOn("novels")).isZero();

      catalog.restock(id);
      // A second table's timestamp, which would push the first out of a region of one entry.
      catalog.addShelf("poems");
      return catalog.copiesOn("novels");
    }
  }
}
