package dev.larder.benchmarks;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import javax.cache.Cache;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** An order with three lines, stored by value. */
@SuppressWarnings("NullAway.Init") // JMH sets the state up
public class ByValueBenchmark extends Workload {
  private static final int ORDERS = ENTRIES / 4;

  @Param("LARDER")
  public Contender contender;

  private final Order order = new Order(1);
  private Cache<Long, Order> cache;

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
    prepare(ORDERS, ORDERS, key -> cache.put(key, new Order(key)));
    Order first = cache.get(1_000L);
    if (first.lines == cache.get(1_000L).lines) {
      throw new IllegalStateException(contender.title + " does not copy");
    }
  }

  @Benchmark
  public Order get(Cursor cursor) {
    return cache.get(next(cursor));
  }

  @Benchmark
  public void put(Cursor cursor) {
    cache.put(next(cursor), order);
  }
}
