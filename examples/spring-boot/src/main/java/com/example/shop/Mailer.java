package com.example.shop;

import dev.sluice.spring.QueueWorker;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Service;

/** Writes mails to a table, which stands in for a mail server. */
@Service
class Mailer {
  private final JdbcClient database;

  Mailer(JdbcClient database) {
    this.database = database;
  }

  // docs:start spring-worker
  @QueueWorker(value = "mail", concurrency = 4)
  void confirm(Mail.Confirmation mail) {
    send(mail.to(), "We have received " + mail.total() + " for order " + mail.orderId());
  }

  @QueueWorker("mail")
  void announce(Mail.Shipped mail) {
    send(mail.to(), "Order " + mail.orderId() + " is on its way with " + mail.carrier());
  }

  // docs:end

  @QueueWorker("mail")
  void apologize(Mail.Cancelled mail) {
    send(mail.to(), "Order " + mail.orderId() + " is cancelled: " + mail.reason());
  }

  private void send(String to, String text) {
    database.sql("insert into sent_mail values (?, ?)").params(to, text).update();
  }
}
