package dev.sluice.dashboard.internal.web;

import dev.sluice.api.CodecException;
import dev.sluice.api.ConflictException;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.QueueFullException;
import dev.sluice.api.RedisAccessException;
import dev.sluice.api.RedisOutOfMemoryException;
import dev.sluice.api.RedisUnavailableException;
import dev.sluice.api.SluiceException;
import dev.sluice.api.UnsupportedFeatureException;
import dev.sluice.api.WrongTypeException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A request that fails with a status, and a message that its sender may see. */
public final class HttpError extends RuntimeException {
  private static final Logger LOG = LoggerFactory.getLogger(HttpError.class);

  private final int status;

  /** Takes the HTTP status and the message. */
  public HttpError(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  /** A mistake of the sender's. */
  public static HttpError badRequest(String message) {
    return new HttpError(400, message);
  }

  /** A field or parameter that is not among the known ones. */
  public static HttpError unknown(String kind, String name, List<String> known) {
    return badRequest(
        "Unknown %s \"%s\": %s"
            .formatted(
                kind,
                name,
                known.isEmpty() ? "this takes none" : "use " + String.join(", ", known)));
  }

  /** The answer to any failure. An unexpected one is logged, and its message withheld. */
  public static HttpError of(Exception error) {
    if (error instanceof HttpError known) {
      return known;
    }
    int status = statusOf(error);
    if (status == 500) {
      LOG.error("A dashboard request failed", error);
    }
    return new HttpError(
        status,
        status == 500 && !(error instanceof SluiceException)
            ? "The dashboard failed: its log has the cause"
            : String.valueOf(error.getMessage()));
  }

  /** The HTTP status. */
  public int status() {
    return status;
  }

  /** The heading of its page. */
  public String title() {
    return switch (status) {
      case 401 -> "Sign in to go on";
      case 403 -> "Not allowed";
      case 404 -> "Not found";
      case 500 -> "Something went wrong";
      case 503 -> "Redis is unavailable";
      default -> "That didn't work";
    };
  }

  private static int statusOf(Exception error) {
    if (error instanceof NotFoundException) {
      return 404;
    }
    if (error instanceof RedisUnavailableException || error instanceof RedisAccessException) {
      return 503;
    }
    if (error instanceof RedisOutOfMemoryException) {
      return 507;
    }
    if (error instanceof ConflictException
        || error instanceof WrongTypeException
        || error instanceof QueueFullException) {
      return 409;
    }
    boolean mistake =
        error instanceof IllegalArgumentException
            || error instanceof UnsupportedFeatureException
            || error instanceof CodecException;
    return mistake ? 400 : 500;
  }
}
