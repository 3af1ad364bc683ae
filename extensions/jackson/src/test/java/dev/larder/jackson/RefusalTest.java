package dev.larder.jackson;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.google.common.collect.ArrayListMultimap;
import dev.larder.jackson.Samples.Box;
import dev.larder.jackson.Samples.Circle;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.GregorianCalendar;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.annotation.JsonDeserialize;

class RefusalTest extends Fixture {
  private static final AtomicBoolean TOUCHED = new AtomicBoolean();

  @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS, property = "class")
  interface Open {}

  static final class Trap implements Open {
    static {
      TOUCHED.set(true);
    }
  }

  enum TrapEnum {
    ONE;

    static {
      TOUCHED.set(true);
    }
  }

  static final class ByJackson extends ValueDeserializer<Open> {
    @Override
    public Open deserialize(JsonParser json, DeserializationContext jackson) {
      return jackson.readValue(json, Open.class);
    }
  }

  record Holder(
      Object any,
      Open open,
      Class<?> type,
      TrapEnum constant,
      @JsonDeserialize(using = ByJackson.class) Open custom) {}

  @Test
  void aClassOutsideThePatternsIsAMissAndIsNeverInitialized() {
    String[] texts =
        Stream.of(
                "['@Trap',{}]",
                "['[L@Trap;',[]]",
                "['@TrapEnum','ONE']",
                "['java.lang.Class','@Trap']",
                "['java.util.List',[['@Trap',{}]]]",
                "['java.util.HashMap',[[['@Trap',{}],1]]]",
                "['java.util.TreeSet',['@Trap',{}],[]]",
                "['java.util.EnumSet','@TrapEnum',[]]",
                "['java.util.Optional',[['@Trap',{}]]]",
                "['@Holder',{'any':['@Trap',{}]}]",
                "['@Holder',{'open':['@Trap',{}]}]",
                "['@Holder',{'open':{'class':'@Trap'}}]",
                "['@Holder',{'open':['@Open',{'class':'@Trap'}]}]",
                "['@Holder',{'custom':{'class':'@Trap'}}]",
                "['@Holder',{'custom':{'class':'java.util.ArrayList<@Trap>'}}]",
                "['@Holder',{'type':['java.lang.Class','@Trap']}]",
                "['@Holder',{'constant':'ONE'}]")
            .map(this::json)
            .toArray(String[]::new);
    plant(texts);
    var cache = open(c -> c.setAllowedClasses(json("@Holder, @Open")));

    for (int key = 0; key < texts.length; key++) {
      assertThat(cache.get(key)).as(texts[key]).isNull();
      assertThat(TOUCHED).as(texts[key]).isFalse();
    }
    assertThat(logs.lines().get(0)).contains("'cache'", "Trap is not allowed", "allowed-classes");
  }

  @Test
  void malformedJsonIsALoggedMiss() {
    String[] texts =
        Stream.of(
                "",
                "null",
                "{}",
                "[]",
                "[1,2]",
                "1.5",
                "'a' 'b'",
                "['java.lang.Long']",
                "['java.lang.Long',null]",
                "['java.lang.Long',1,2]",
                "['java.lang.Object',{}]",
                "['java.io.Serializable',{}]",
                "['java.util.List',[1",
                "['java.util.Map',[[1]]]",
                "['java.util.EnumSet','java.lang.String',[]]",
                "['java.util.Collections$CopiesList',[]]",
                "['java.math.BigInteger','" + "9".repeat(200_000) + "']",
                "['java.util.List',[".repeat(5_000))
            .map(this::json)
            .toArray(String[]::new);
    plant(texts);
    var cache = open();

    for (int key = 0; key < texts.length; key++) {
      assertThat(cache.get(key)).as(texts[key]).isNull();
    }
    assertThat(logs.lines()).isNotEmpty().allMatch(line -> line.contains("'cache'"));
  }

  static final class Link {
    Object next;
  }

  static final class Ambiguous {
    final int number;

    Ambiguous(int first, int second) {
      number = first + second;
    }

    Ambiguous(String first, String second) {
      number = first.length() + second.length();
    }
  }

  @SuppressWarnings("ClassCanBeStatic")
  final class Inner {
    Object outer() {
      return RefusalTest.this;
    }
  }

  public static final class Paged extends ArrayList<Long> {
    int total;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whatCouldNotBeReadBackWholeFailsThePutAndChangesNothing(boolean byValue) {
    Link ring = new Link();
    ring.next = List.of(ring);
    Link loop = new Link();
    loop.next = loop;
    Object deep = 1;
    for (int level = 0; level < 5_000; level++) {
      deep = new Box<>(deep);
    }
    Map<String, Object> refused = new LinkedHashMap<>();
    refused.put("Circle is not allowed; add it", new Box<>(List.of(new Circle(1))));
    refused.put("cycle, through", ring);
    refused.put("cycle", loop);
    refused.put("nested too deeply", deep);
    refused.put("no usable constructor", new Ambiguous(1, 2));
    refused.put("inner class", new Inner());
    refused.put("lambda", new TreeSet<>(Comparator.comparing(String::length)));
    refused.put("no serializer", new Box<>(new BitSet()));
    refused.put("java.lang.Object", new Object());
    refused.put("java.time", new GregorianCalendar());
    refused.put("flags", Pattern.compile("a", Pattern.DOTALL));
    refused.put("from its contents", new Paged());
    refused.put("transient field", ArrayListMultimap.create());
    refused.put("64 MB", Collections.nCopies(70, "x".repeat(1 << 20)));
    var cache =
        open(
            c ->
                c.setStoreByValue(byValue).setAllowedClasses("!" + Circle.class.getName() + ", *"));
    cache.put(1, "kept");

    SoftAssertions each = new SoftAssertions();
    refused.forEach(
        (reason, value) ->
            each.assertThatThrownBy(() -> cache.put(1, value), reason)
                .isInstanceOf(CacheException.class)
                .hasMessageContaining(reason));
    each.assertAll();
    assertThat(cache.get(1)).isEqualTo("kept");
  }

  @Test
  @SuppressWarnings("unchecked")
  void theDeclaredTypeIsAllowedButNotTheClassesOfItsFields() {
    Class<Object> declared = (Class<Object>) (Class<?>) Box.class;
    var cache = open(c -> c.setAllowedClasses("").setTypes(Object.class, declared));

    cache.put(1, new Box<>(1L));

    assertThatThrownBy(() -> cache.put(1, new Box<>(new Circle(1))))
        .hasMessageContaining("Circle is not allowed");
    assertThat(cache.get(1)).isEqualTo(new Box<>(1L));
  }

  @Test
  void aKeyMustStillBeSerializable() {
    assertThatThrownBy(() -> open().put(new Circle(1), 1))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("Serializable");
  }
}
