package dev.larder.benchmarks;

import com.google.common.collect.ImmutableList;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.cache.Cache;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** An order with three lines, or a record that holds a read-only collection, stored by value. */
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class ByValueBenchmark extends Workload {
  private static final int ORDERS = ENTRIES / 4;

  @Param("LARDER")
  public Contender contender;

  @Param("ORDER")
  public Shape shape;

  private Serializable value;
  private Cache<Long, Serializable> cache;

  /** What is stored. */
  public enum Shape {
    ORDER,
    UNMODIFIABLE_MAP,
    UNMODIFIABLE_SET,
    IMMUTABLE_LIST;

    Serializable make(long id) {
      List<String> tags = List.of("new", "sale", "tag " + id);
      return switch (this) {
        case ORDER -> new Order(id);
        case UNMODIFIABLE_MAP ->
            new Product<>(
                id,
                "product " + id,
                Collections.unmodifiableMap(
                    new HashMap<>(Map.of("colour", "red", "size", "M", "code", "code " + id))));
        case UNMODIFIABLE_SET ->
            new Product<>(id, "product " + id, Collections.unmodifiableSet(new HashSet<>(tags)));
        case IMMUTABLE_LIST -> new Product<>(id, "product " + id, ImmutableList.copyOf(tags));
      };
    }
  }

  /** Read-only, as a transfer object is. */
  public record Product<T>(long id, String name, T details) implements Serializable {}

  /** Mutable, as an entity is. */
  public static final class Order implements Serializable {
    public long id;
    public String customer;
    public Instant placed = Instant.EPOCH;
    public List<Line> lines = new ArrayList<>();

    Order(long id) {
      this.id = id;
      customer = "customer " + id;
      IntStream.rangeClosed(1, 3).forEach(number -> lines.add(new Line(number)));
    }
  }

  /** A line of an order. */
  public static final class Line implements Serializable {
    public String article;
    public int quantity;
    public BigDecimal price;

    Line(int number) {
      article = "article " + number;
      quantity = number;
      price = BigDecimal.valueOf(995L * number, 2);
    }
  }

  @Setup
  public void fill() {
    cache = contender.jcache(ORDERS, Contender.Style.BY_VALUE);
    prepare(ORDERS, ORDERS, key -> cache.put(key, shape.make(key)));
    value = shape.make(1);
    Serializable first = cache.get(1_000L);
    Serializable second = cache.get(1_000L);
    if (first == second
        || (first instanceof Order order && order.lines == ((Order) second).lines)) {
      throw new IllegalStateException(contender.title + " does not copy");
    }
  }

  @Benchmark
  public Serializable get(Cursor cursor) {
    return cache.get(next(cursor));
  }

  @Benchmark
  public void put(Cursor cursor) {
    cache.put(next(cursor), value);
  }
}
