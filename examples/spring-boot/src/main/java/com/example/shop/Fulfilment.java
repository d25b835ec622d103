package com.example.shop;

import com.example.shop.Orders.Status;
import dev.sluice.api.Queue;
import dev.sluice.spring.NamedQueue;
import dev.sluice.spring.QueueWorker;
import dev.sluice.spring.Retry;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.NoSuchElementException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Takes an order from step to step. A job can run twice, so each first checks the status. */
@Service
@Transactional
class Fulfilment {
  private final Queue<OrderJob> jobs;
  private final Queue<Mail> mail;
  private final Orders orders;
  private final Catalog catalog;
  private final Payments payments;
  private final JdbcClient database;

  Fulfilment(
      @NamedQueue("orders") Queue<OrderJob> jobs,
      @NamedQueue("mail") Queue<Mail> mail,
      Orders orders,
      Catalog catalog,
      Payments payments,
      JdbcClient database) {
    this.jobs = jobs;
    this.mail = mail;
    this.orders = orders;
    this.catalog = catalog;
    this.payments = payments;
    this.database = database;
  }

  @QueueWorker(value = "orders", concurrency = 8)
  void reserve(OrderJob.ReserveStock job) {
    Order order = orders.lock(job.orderId());
    if (!orders.move(order.id(), Status.PLACED, Status.RESERVED)) {
      return;
    }
    if (catalog.changeStock(order.sku(), -order.quantity())) {
      jobs.push(new OrderJob.ChargeCard(order.id()));
    } else {
      orders.move(order.id(), Status.RESERVED, Status.CANCELLED);
      mail.push(new Mail.Cancelled(order.email(), order.id(), "We have run out"));
    }
  }

  // docs:start spring-retry
  @QueueWorker(
      value = "orders",
      noRetryFor = Payments.DeclinedException.class,
      retry = @Retry(on = IOException.class, delay = "30s", maxDelay = "1h", maxAttempts = 12))
  void charge(OrderJob.ChargeCard job) throws Payments.DeclinedException, IOException {
    // docs:end
    Order order = orders.lock(job.orderId());
    if (orders.move(order.id(), Status.RESERVED, Status.PAID)) {
      payments.charge(order.card(), orders.total(order.id()));
      jobs.push(new OrderJob.IssueInvoice(order.id()));
      jobs.push(new OrderJob.BookShipment(order.id()));
    }
  }

  @QueueWorker("orders")
  void invoice(OrderJob.IssueInvoice job) {
    Order order = orders.lock(job.orderId());
    BigDecimal total = orders.total(order.id());
    String insert =
        "insert into invoices select ?, ? where ? not in (select order_id from invoices)";
    if (database.sql(insert).params(order.id(), total, order.id()).update() == 1) {
      mail.push(new Mail.Confirmation(order.email(), order.id(), total));
    }
  }

  /** With no carrier for the country, the job waits among the dead ones until there is one. */
  @QueueWorker(value = "orders", noRetryFor = NoSuchElementException.class)
  void ship(OrderJob.BookShipment job) {
    Order order = orders.lock(job.orderId());
    if (orders.move(order.id(), Status.PAID, Status.SHIPPED)) {
      String carrier =
          database
              .sql("select name from carriers where country = ?")
              .param(order.country())
              .query(String.class)
              .optional()
              .orElseThrow(
                  () -> new NoSuchElementException("No carrier goes to " + order.country()));
      mail.push(new Mail.Shipped(order.email(), order.id(), carrier));
    }
  }

  @QueueWorker("orders")
  void cancel(OrderJob.Cancel job) {
    Order order = orders.lock(job.orderId());
    if (orders.move(order.id(), Status.RESERVED, Status.CANCELLED)) {
      catalog.changeStock(order.sku(), order.quantity());
    } else if (!orders.move(order.id(), Status.PLACED, Status.CANCELLED)) {
      return;
    }
    mail.push(new Mail.Cancelled(order.email(), order.id(), job.reason()));
  }
}
