# The shop as it is without the starter, on Spring's own JCache adapter. Spring and Hibernate then
# share a manager only if both are given the same settings file.
spring:
  autoconfigure.exclude: dev.larder.spring.LarderAutoConfiguration
  cache.jcache.config: classpath:caches.properties
  jpa.properties.hibernate.cache.region.factory_class: jcache
  jpa.properties.hibernate.javax.cache:
    uri: caches.properties
    missing_cache_strategy: create
