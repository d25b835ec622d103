package com.example.shop;

import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.status.JobStatus;
import dev.sluice.spring.NamedQueue;
import dev.sluice.spring.QueueFactory;
import dev.sluice.spring.QueueWorker;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Reports are heavy, so they run one at a time in whichever process is free. */
@RestController
class Reports {
  record SalesIn(String country) {}

  record Sales(int orders, BigDecimal revenue) {}

  private final Queue<SalesIn> reports;
  private final QueueFactory queues;
  private final JdbcClient database;

  Reports(@NamedQueue("reports") Queue<SalesIn> reports, QueueFactory queues, JdbcClient database) {
    this.reports = reports;
    this.queues = queues;
    this.database = database;
  }

  // docs:start spring-result
  @GetMapping("/staff/sales/{country}")
  Sales sales(@PathVariable String country) throws InterruptedException, TimeoutException {
    String id = reports.push(new SalesIn(country), PushOptions.defaults().toAwait()).id();
    JobStatus end = reports.await(id, Duration.ofSeconds(30));
    return end.result(queues.resultCodec("reports", Sales.class)).orElseThrow();
  }

  @QueueWorker("reports")
  Sales add(SalesIn request) {
    return salesIn(request.country());
  }

  // docs:end

  private Sales salesIn(String country) {
    return database
        .sql(
            "select count(*) as orders, coalesce(sum(total), 0) as revenue from orders"
                + " where country = ? and status in ('PAID', 'SHIPPED')")
        .param(country)
        .query(Sales.class)
        .single();
  }
}
