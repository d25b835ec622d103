package com.example.shop;

import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;

/** The orders in the database. */
@Repository
class Orders {
  enum Status {
    PLACED,
    RESERVED,
    PAID,
    SHIPPED,
    CANCELLED
  }

  private final JdbcClient database;

  Orders(JdbcClient database) {
    this.database = database;
  }

  void add(Order order, BigDecimal total) {
    database
        .sql("insert into orders values (?, ?, ?, ?, ?, ?, ?, 'PLACED', current_timestamp)")
        .params(
            order.id(),
            order.email(),
            order.country(),
            order.card(),
            order.sku(),
            order.quantity(),
            total)
        .update();
  }

  /** Locks the order until the transaction ends, so that its steps take turns. */
  Order lock(String id) {
    return database
        .sql("select * from orders where id = ? for update")
        .param(id)
        .query(Order.class)
        .single();
  }

  BigDecimal total(String id) {
    return database
        .sql("select total from orders where id = ?")
        .param(id)
        .query(BigDecimal.class)
        .single();
  }

  Optional<Status> status(String id) {
    return database
        .sql("select status from orders where id = ?")
        .param(id)
        .query(Status.class)
        .optional();
  }

  /** Returns false if the order has another status, as it does when a job runs a second time. */
  boolean move(String id, Status from, Status to) {
    return database
            .sql("update orders set status = ? where id = ? and status = ?")
            .params(to.name(), id, from.name())
            .update()
        == 1;
  }

  List<String> unpaidForADay() {
    return database
        .sql(
            "select id from orders where status in ('PLACED', 'RESERVED')"
                + " and placed_at < current_timestamp - interval '1' day")
        .query((row, number) -> row.getString("id"))
        .list();
  }
}
