package dev.sluice.embedded;

/** Another process listens on the port that the embedded Redis was given. */
public final class PortInUseException extends EmbeddedRedisException {
  PortInUseException(int port) {
    super(
        "The embedded Redis can't listen on %s port %d: Address already in use. Choose another port"
            .formatted(EmbeddedRedis.HOST, port));
  }
}
