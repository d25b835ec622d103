package com.example.shop;

import dev.sluice.api.types.JobType;
import dev.sluice.spring.QueueWorker;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** The products. Their prices are cached in the same Redis, through Lettuce. */
@Service
class Catalog {
  @JobType("change-price")
  record PriceChange(String sku, BigDecimal price) {}

  @JobType("count-stock")
  record StockCount(String sku, int stock) {}

  record View(String sku) {}

  private final JdbcClient database;

  Catalog(JdbcClient database) {
    this.database = database;
  }

  @Cacheable("prices")
  BigDecimal price(String sku) {
    return database
        .sql("select price from products where sku = ?")
        .param(sku)
        .query(BigDecimal.class)
        .single();
  }

  /** Returns false, and changes nothing, if there are too few. */
  boolean changeStock(String sku, int change) {
    return database
            .sql("update products set stock = stock + ? where sku = ? and stock + ? >= 0")
            .params(change, sku, change)
            .update()
        == 1;
  }

  @QueueWorker("catalog")
  @CacheEvict(cacheNames = "prices", key = "#change.sku")
  void changePrice(PriceChange change) {
    database
        .sql("update products set price = ? where sku = ?")
        .params(change.price(), change.sku())
        .update();
  }

  @QueueWorker("catalog")
  void countStock(StockCount count) {
    database
        .sql("update products set stock = ? where sku = ?")
        .params(count.stock(), count.sku())
        .update();
  }

  // docs:start spring-batch
  @QueueWorker(value = "views", batchSize = 100, batchWait = "500ms")
  @Transactional
  void countViews(List<View> views) {
    // docs:end
    views.stream()
        .collect(Collectors.groupingBy(View::sku, Collectors.counting()))
        .forEach(
            (sku, count) ->
                database
                    .sql("update products set views = views + ? where sku = ?")
                    .params(count, sku)
                    .update());
  }
}
