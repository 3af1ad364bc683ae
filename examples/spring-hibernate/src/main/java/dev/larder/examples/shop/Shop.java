package dev.larder.examples.shop;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;

/** Starts the shop, takes the tour and stops. It opens no port. */
@SpringBootApplication
@EnableCaching
public class Shop {
  public static void main(String[] args) {
    try (ConfigurableApplicationContext context = SpringApplication.run(Shop.class, args)) {
      context.getBean(Tour.class).take();
    }
  }
}
