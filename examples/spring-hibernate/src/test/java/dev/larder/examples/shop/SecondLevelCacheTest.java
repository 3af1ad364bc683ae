package dev.larder.examples.shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.hibernate.LarderRegionFactory;
import dev.larder.jcache.LarderCache;
import dev.larder.jcache.LarderCachingProvider;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import javax.cache.CacheManager;
import org.hibernate.cache.spi.CacheImplementor;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.transaction.support.TransactionTemplate;

class SecondLevelCacheTest extends ShopFixture {
  @Autowired CacheManager manager;
  @Autowired Labels labels;
  @Autowired MeterRegistry meters;
  @Autowired TransactionTemplate transactions;

  private void assertOnlyTheFirstRunsSql(int statements, Runnable read) {
    assertThat(statementsOf(read)).as("statements of the first read").isEqualTo(statements);
    assertThat(statementsOf(read)).as("statements of the second read").isZero();
  }

  @Test
  void anEntityIsSelectedOnce() {
    assertOnlyTheFirstRunsSql(1, () -> assertThat(catalog.book(id).getIsbn()).isEqualTo(isbn));
  }

  @Test
  void aNaturalIdIsResolvedOnce() {
    assertOnlyTheFirstRunsSql(
        1, () -> assertThat(catalog.bookWithIsbn(isbn).getId()).isEqualTo(id));
  }

  @Test
  void aCollectionIsSelectedOnceUntilItChanges() {
    assertOnlyTheFirstRunsSql(
        2, () -> assertThat(catalog.titlesOn(shelf)).containsExactly("Middlemarch"));

    catalog.addBook(shelf, isbn + "-2", "Persuasion", 699);

    assertOnlyTheFirstRunsSql(
        1, () -> assertThat(catalog.titlesOn(shelf)).containsExactly("Middlemarch", "Persuasion"));
  }

  @Test
  void aQueryRunsOnceUntilItsTableChanges() {
    assertOnlyTheFirstRunsSql(1, () -> assertThat(catalog.copiesOn(shelf)).isZero());

    catalog.restock(id);

    assertOnlyTheFirstRunsSql(1, () -> assertThat(catalog.copiesOn(shelf)).isOne());
  }

  @Test
  void aCommittedUpdateIsReadFromTheCache() {
    catalog.reprice(id, 799);

    assertThat(statementsOf(() -> assertThat(catalog.book(id).getCents()).isEqualTo(799))).isZero();
  }

  @Test
  void aRolledBackUpdateIsNeverRead() {
    transactions.executeWithoutResult(
        transaction -> {
          catalog.reprice(id, 1);
          transaction.flush();
          transaction.setRollbackOnly();
        });

    assertThat(catalog.book(id).getCents()).isEqualTo(899);
  }

  @Test
  void aSyncMethodMayFillHibernatesRegions() {
    assertOnlyTheFirstRunsSql(
        1, () -> assertThat(labels.label(isbn)).isEqualTo("Middlemarch, 8.99"));
    assertThat(hibernate.getCache().containsEntity(Book.class, id)).isTrue();

    labels.reprice(isbn, 799);

    assertThat(labels.label(isbn)).isEqualTo("Middlemarch, 7.99");
  }

  @Test
  void springAndHibernateShareOneManager() {
    var regions = ((CacheImplementor) hibernate.getCache()).getRegionFactory();

    assertThat(regions).isInstanceOf(LarderRegionFactory.class);
    catalog.book(id);
    assertThat(manager.getCache(Book.class.getName())).isNotEmpty();
    assertThat(manager.getCachingProvider()).isInstanceOf(LarderCachingProvider.class);
  }

  @Test
  void aPatternBoundsEveryRegionButTheTimestamps() {
    assertThat(maximum(Shelf.class.getName())).isEqualTo(10_000);
    assertThat(maximum(Book.class.getName() + "##NaturalId")).isEqualTo(10_000);
    assertThat(maximum(Shelf.class.getName() + ".books")).isEqualTo(10_000);
    assertThat(maximum("default-query-results-region")).isEqualTo(10_000);
    assertThat(maximum("default-update-timestamps-region")).isEqualTo(Long.MAX_VALUE);
  }

  private long maximum(String region) {
    return LarderCache.of(manager.getCache(region)).maximum();
  }

  @Test
  void micrometerMetersARegionThatTheFileNames() {
    FunctionCounter hits =
        meters
            .get("cache.gets")
            .tags("cache", Book.class.getName(), "result", "hit")
            .functionCounter();
    catalog.book(id);
    double before = hits.count();
    catalog.book(id);

    assertThat(hits.count()).isEqualTo(before + 1);
  }
}
