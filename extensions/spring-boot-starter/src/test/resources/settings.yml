larder:
  "*":
    maximum-size: 10_000
  "com.acme.*":
    expire-after-write: ${lifetime:10m}
  com.acme.Book##NaturalId:
    maximumSize: 7
  "[com.acme.Shelf]":
    maximum_size: 8
  booksByIsbn:
    maximum-size: 9
    allowed-classes:
      - com.acme.**
      - org.example.*
  "rows[0]":
    maximum-size: 11
---
spring.config.activate.on-profile: small
larder.booksByIsbn:
  maximum-size: 2
  allowed-classes: [org.small.*]
