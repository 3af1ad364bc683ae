package dev.larder.examples;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javax.cache.Cache;

/** The documentation's code for storing by value; see {@link Snippets}. */
final class CopySnippets {
  private CopySnippets() {}

  record Product(long id, List<String> tags) implements Serializable {}

  static List<String> storedTags(Cache<Long, Product> cache) {
    List<String> tags = new ArrayList<>(List.of("new"));
    cache.put(1L, new Product(1, Collections.unmodifiableList(tags)));
    tags.clear();
    return cache.get(1L).tags(); // [new]
  }
}
