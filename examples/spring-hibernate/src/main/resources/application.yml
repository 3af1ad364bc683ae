larder:
  "*":
    maximum-size: 10000
  dev.larder.examples.shop.Book:
    maximum-size: 50000
  labels:
    maximum-size: 500
    expire-after-write: 10m
  # An evicted bucket comes back full, so the bound must be above a day's customers.
  order-limits:
    maximum-size: 1000000
    expire-after-write: 1d

spring:
  jpa.properties.hibernate:
    cache.use_query_cache: true
    # For the tour, which counts statements and prints its own report.
    generate_statistics: true
  main.banner-mode: "off"

logging.level.root: warn
