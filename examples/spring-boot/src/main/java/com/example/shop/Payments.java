package com.example.shop;

import java.io.IOException;
import java.math.BigDecimal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Stands in for a payment provider, whose test card "declined" never pays. */
@Component
class Payments {
  /** The bank has said no, and will again. */
  static final class DeclinedException extends Exception {
    DeclinedException() {
      super("The card was declined");
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger(Payments.class);

  void charge(String card, BigDecimal amount) throws DeclinedException, IOException {
    if (card.equals("declined")) {
      throw new DeclinedException();
    }
    LOG.info("Charged {}", amount);
  }
}
