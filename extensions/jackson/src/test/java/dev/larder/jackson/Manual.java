package dev.larder.jackson;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.jcache.Codec;
import java.io.IOException;
import java.io.StringReader;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Properties;
import javax.cache.Cache;
import javax.cache.CacheManager;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** The code that the manual shows, and its other blocks as read from its pages. */
final class Manual {
  private Manual() {}

  /** Returns a page's first block in a language. */
  static String block(String page, String language) throws IOException {
    String text = Files.readString(Path.of("../../docs", page));
    int from = text.indexOf('\n', text.indexOf("```" + language));
    return text.substring(from, text.indexOf("```", from)).strip();
  }

  static Properties settings(String page) throws IOException {
    Properties settings = new Properties();
    settings.load(new StringReader(block(page, "properties")));
    return settings;
  }

  record Book(String title, BigDecimal price, List<LocalDate> printings) {}

  static Cache<Long, Book> firstExample(CacheManager manager) {
    Cache<Long, Book> books = manager.getCache("books");
    books.put(1L, new Book("Emma", new BigDecimal("9.90"), List.of(LocalDate.of(1815, 12, 23))));
    return books;
  }

  public static class ShopCodec extends JacksonCodec {
    public ShopCodec() {
      super(
          JsonMapper.builder().propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE).build());
    }
  }

  public static class EnumCodec implements Codec {
    @Override
    public byte[] encode(Object value, Context context) {
      Enum<?> constant = (Enum<?>) value;
      return (constant.getDeclaringClass().getName() + " " + constant.name()).getBytes(UTF_8);
    }

    @Override
    public Object decode(byte[] bytes, Context context) throws IOException {
      String[] words = new String(bytes, UTF_8).split(" ", 2);
      for (Object constant : context.resolve(words[0]).getEnumConstants()) {
        if (((Enum<?>) constant).name().equals(words[1])) {
          return constant;
        }
      }
      throw new IOException(words[0] + " has no such constant");
    }
  }
}
