package com.example.shop;

import dev.sluice.api.Queue;
import dev.sluice.spring.NamedQueue;
import java.math.BigDecimal;
import java.util.List;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Shows prices to everyone, and takes changes from the staff. */
@RestController
class CatalogController {
  private final Catalog catalog;
  private final Queue<Catalog.View> views;
  private final Queue<Catalog.PriceChange> prices;
  private final Queue<Catalog.StockCount> counts;

  CatalogController(
      Catalog catalog,
      @NamedQueue("views") Queue<Catalog.View> views,
      @NamedQueue("catalog") Queue<Catalog.PriceChange> prices,
      @NamedQueue("catalog") Queue<Catalog.StockCount> counts) {
    this.catalog = catalog;
    this.views = views;
    this.prices = prices;
    this.counts = counts;
  }

  @GetMapping("/products/{sku}")
  BigDecimal view(@PathVariable String sku) {
    BigDecimal price = catalog.price(sku);
    views.push(new Catalog.View(sku));
    return price;
  }

  @PostMapping("/staff/prices")
  @ResponseStatus(HttpStatus.ACCEPTED)
  void changePrices(@RequestBody List<Catalog.PriceChange> changes) {
    prices.pushAll(changes);
  }

  @PostMapping("/staff/stock")
  @ResponseStatus(HttpStatus.ACCEPTED)
  void countStock(@RequestBody List<Catalog.StockCount> stock) {
    counts.pushAll(stock);
  }
}
