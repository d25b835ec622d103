package com.example.shop;

import dev.sluice.api.Interceptor;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** Accepts orders at once, and does all the rest in the background. */
@SpringBootApplication
public class ShopApplication {
  /** Starts the shop. */
  public static void main(String[] arguments) {
    SpringApplication.run(ShopApplication.class, arguments);
  }

  // docs:start spring-interceptor
  @Bean
  Interceptor orderIdInEveryLogLine() {
    return Interceptor.mdc("order");
  }
  // docs:end
}
