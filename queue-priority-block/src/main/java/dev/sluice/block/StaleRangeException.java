package dev.sluice.block;

import org.jspecify.annotations.Nullable;

/**
 * A push was refused because an item's last block has passed. Unlike a range that ends before it
 * starts, this needs no mistake: a block can be reported while the push is on its way.
 */
public final class StaleRangeException extends IllegalArgumentException {
  StaleRangeException(@Nullable String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
