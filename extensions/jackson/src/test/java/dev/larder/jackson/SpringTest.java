package dev.larder.jackson;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.jackson.Samples.Circle;
import dev.larder.jcache.LarderCache;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.cache.support.NullValue;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;

class SpringTest extends Fixture {
  private static final Sort SORT =
      Sort.by(Sort.Order.desc("title").ignoreCase().nullsLast(), Sort.Order.asc("id"));

  private static List<Object> pagesOf(Object item) {
    return List.of(
        new PageImpl<>(List.of(item), PageRequest.of(2, 1, SORT), 40),
        new PageImpl<>(List.of(item), PageRequest.of(0, 10), 1),
        new SliceImpl<>(List.of(item), PageRequest.of(0, 1), true),
        Page.empty(PageRequest.ofSize(5)),
        PageRequest.of(1, 20, Sort.by("a").descending()),
        Sort.unsorted(),
        SORT);
  }

  private LarderCache<Object, Object> openAsInTheManual(JacksonCodec codec) throws IOException {
    String patterns = Manual.settings("tiers.md").getProperty("larder.*.allowed-classes");
    return open(
        c -> c.setCodec(codec).setAllowedClasses(patterns.replace("com.acme", "dev.larder")));
  }

  @Test
  void theManualsPatternsAdmitPagesUnderJavaSerialization() throws IOException {
    var cache = openAsInTheManual(null);
    List<Object> pages = pagesOf(BigDecimal.ONE);

    pages.forEach(page -> cache.put(new SimpleKey("query", page), page));

    var reopened = openAsInTheManual(null);
    for (Object page : pagesOf(BigDecimal.ONE)) {
      assertThat(reopened.get(new SimpleKey("query", page))).isEqualTo(page);
    }
    assertThat(reopened).map(Cache.Entry::getValue).containsExactlyInAnyOrderElementsOf(pages);
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void pagesOfRecordsGoThroughJackson() throws IOException {
    var cache = openAsInTheManual(new JacksonCodec());

    List<Object> pages = new ArrayList<>(pagesOf(new Circle(1)));
    // These hold an Unpaged, which is not Serializable.
    pages.addAll(List.of(new PageImpl<>(List.of(new Circle(1))), Page.empty(), Pageable.unpaged()));

    for (Object page : pages) {
      cache.put(1, page);
      assertThat(cache.get(1)).isEqualTo(page);
    }
  }

  @Test
  @SuppressWarnings("unchecked")
  void springsNullComesBackAsTheOneInstanceInACacheOfAnyType() {
    Class<Object> declared = (Class<Object>) (Class<?>) Circle.class;
    open().put(1, NullValue.INSTANCE);

    var cache = open(c -> c.setMaximumSize(1).setTypes(Object.class, declared));

    assertThat(List.of(cache.get(1), cache.get(1))).allMatch(each -> each == NullValue.INSTANCE);
  }

  @Test
  void aSingletonWithinAValueIsResolved() throws IOException {
    var cache = openAsInTheManual(new JacksonCodec());

    cache.put(1, List.of(NullValue.INSTANCE));

    assertThat((List<?>) cache.get(1)).singleElement().isSameAs(NullValue.INSTANCE);
  }
}
