package com.example.shop;

import java.math.BigDecimal;

/** What the shop writes to its customers. It holds their addresses, so its queue is encrypted. */
// docs:start spring-sealed
sealed interface Mail {
  record Confirmation(String to, String orderId, BigDecimal total) implements Mail {}

  record Shipped(String to, String orderId, String carrier) implements Mail {}

  record Cancelled(String to, String orderId, String reason) implements Mail {}
}
// docs:end
