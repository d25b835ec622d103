package com.example.shop;

import dev.sluice.api.DeadJob;
import dev.sluice.api.DeadJobListener;
import dev.sluice.api.Queue;
import dev.sluice.spring.NamedQueue;
import dev.sluice.spring.Recurring;
import org.springframework.stereotype.Component;

/** Cancels the orders that will not be paid. */
@Component
class UnpaidOrders implements DeadJobListener {
  private final Queue<OrderJob> jobs;
  private final Orders orders;

  // docs:start spring-push
  UnpaidOrders(@NamedQueue("orders") Queue<OrderJob> jobs, Orders orders) {
    this.jobs = jobs;
    this.orders = orders;
  }

  // docs:end

  // docs:start spring-listener
  @Override
  public void onDead(DeadJob job) {
    if (job.payload().orElse(null) instanceof OrderJob.ChargeCard charge) {
      jobs.push(new OrderJob.Cancel(charge.orderId(), "Your card could not be charged"));
    }
  }

  // docs:end

  // docs:start spring-recurring
  @Recurring(cron = "0 3 * * *", zone = "Europe/Paris")
  void cancelAfterADay() {
    for (String id : orders.unpaidForADay()) {
      jobs.push(new OrderJob.Cancel(id, "It was not paid in time"));
    }
  }
  // docs:end
}
