package com.example.shop;

import dev.sluice.api.Queue;
import dev.sluice.spring.NamedQueue;
import java.math.BigDecimal;
import org.slf4j.MDC;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Takes orders, and tells how far they are. */
@RestController
class OrderController {
  private final Queue<OrderJob> jobs;
  private final Orders orders;
  private final Catalog catalog;

  OrderController(@NamedQueue("orders") Queue<OrderJob> jobs, Orders orders, Catalog catalog) {
    this.jobs = jobs;
    this.orders = orders;
    this.catalog = catalog;
  }

  @PostMapping("/orders")
  @ResponseStatus(HttpStatus.ACCEPTED)
  @Transactional
  void place(@RequestBody Order order) {
    try (var logged = MDC.putCloseable("order", order.id())) {
      orders.add(order, catalog.price(order.sku()).multiply(BigDecimal.valueOf(order.quantity())));
      jobs.push(new OrderJob.ReserveStock(order.id()));
    }
  }

  @GetMapping("/orders/{id}")
  ResponseEntity<Orders.Status> status(@PathVariable String id) {
    return ResponseEntity.of(orders.status(id));
  }
}
