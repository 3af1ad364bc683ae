package dev.larder.benchmarks;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** A typical value, of 11 objects. It is a plain class, since Ehcache cannot size a record. */
@SuppressWarnings("UnusedVariable") // its fields are there to be measured
final class Customer implements Serializable {
  private final long id;
  private final String name;
  private final String email;
  private final Instant since;
  private final BigDecimal balance;
  private final List<String> tags;

  Customer(long id) {
    this.id = id;
    name = "Customer number " + id;
    email = "customer" + id + "@example.com";
    since = Instant.ofEpochSecond(id);
    balance = BigDecimal.valueOf(id, 2);
    tags = new ArrayList<>(List.of("tag" + id % 1000));
  }
}
