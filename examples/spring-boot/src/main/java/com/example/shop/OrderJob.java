package com.example.shop;

/** The steps of an order. Each reads the order from the database. */
sealed interface OrderJob {
  record ReserveStock(String orderId) implements OrderJob {}

  record ChargeCard(String orderId) implements OrderJob {}

  record IssueInvoice(String orderId) implements OrderJob {}

  record BookShipment(String orderId) implements OrderJob {}

  record Cancel(String orderId, String reason) implements OrderJob {}

  String orderId();
}
