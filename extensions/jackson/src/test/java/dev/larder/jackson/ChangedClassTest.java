package dev.larder.jackson;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonAlias;
import java.time.DayOfWeek;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Each text is what an earlier version of a class wrote. */
class ChangedClassTest extends Fixture {
  record Book(
      @JsonAlias("name") String title,
      long pages,
      boolean sold,
      char mark,
      Optional<String> note) {}

  static final class Bean {
    String title;
    int copies = 1;

    public Bean() {}

    public Bean(String title, int copies) {
      this.title = title;
      this.copies = copies;
    }
  }

  record Shelf(List<Long> ids, int count, String label, DayOfWeek day) {}

  @Test
  void anAddedFieldHasItsDefaultAndARemovedOneIsSkipped() {
    plant(
        json("['@Book',{'gone':['com.gone.Type',{'a':[1]}],'title':'Emma','too':1}]"),
        json("['@Bean',{'title':'Emma','gone':2.5}]"),
        json("['@Book',{'name':'Emma','pages':3,'sold':null}]"));
    var cache = open();

    assertThat(cache.get(0)).isEqualTo(new Book("Emma", 0, false, '\0', Optional.empty()));
    assertThat(cache.get(1)).extracting("title", "copies").containsExactly("Emma", 1);
    assertThat(cache.get(2)).isEqualTo(new Book("Emma", 3, false, '\0', Optional.empty()));
    assertThat(logs.lines()).isEmpty();
  }

  @Test
  void aValueThatNoLongerFitsIsALoggedMiss() {
    plant(
        json("['@Shelf',{'ids':['java.util.List',['one']]}]"),
        json("['@Shelf',{'ids':['java.util.Set',[1]]}]"),
        json("['@Shelf',{'ids':['java.util.List',[['@Bean',{}]]]}]"),
        json("['@Shelf',{'count':1.5}]"),
        json("['@Shelf',{'count':12345678901}]"),
        json("['@Shelf',{'label':5}]"),
        json("['@Shelf',{'day':'SOMEDAY'}]"),
        json("['@Gone',{}]"));
    var cache = open();

    for (int key = 0; key < 8; key++) {
      assertThat(cache.get(key)).as("%d", key).isNull();
    }
    assertThat(logs.lines()).hasSize(7).allMatch(line -> line.contains("'cache'"));
  }
}
