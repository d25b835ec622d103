package dev.sluice.core.internal.link.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.core.spi.Args;
import dev.sluice.core.spi.Reply;
import dev.sluice.core.spi.Script;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;
import redis.clients.jedis.exceptions.JedisNoScriptException;

/** Runs scripts and reads on a transport, and turns its failures into Sluice's exceptions. */
public final class ScriptRunner {
  private final Transport transport;
  private final String address;
  private final PackedArguments packed = new PackedArguments();
  private volatile boolean sharded;

  /** Starts on a transport, whose address is for messages. */
  public ScriptRunner(Transport transport, String address) {
    this.transport = transport;
    this.address = address;
    this.sharded = transport.isCluster();
  }

  /**
   * Whether the keys of one script must share a slot. That holds on a Cluster, and behind one
   * address once it has refused keys of several slots.
   */
  public boolean isSharded() {
    return sharded;
  }

  /**
   * Runs a script, and if it is {@code replicated} waits for as many replicas as the settings ask.
   */
  public Reply run(Script script, List<String> keys, Args args, boolean replicated) {
    List<byte[]> keyBytes = bytesOf(keys);
    if (!PackedArguments.areNeeded(keys.size(), args.values().size())) {
      return call(
          script.isReadOnly(),
          () -> eval(script.sha(), script.source(), keyBytes, args.values(), replicated));
    }
    PackedArguments.Source source = packed.unpacking(script);
    List<byte[]> fewer = PackedArguments.pack(keys.size(), args.values());
    return call(
        script.isReadOnly(), () -> eval(source.sha(), source.text(), keyBytes, fewer, replicated));
  }

  /**
   * Runs a line of Lua that writes nothing. It has no shebang, so any version of Redis takes it.
   */
  public Reply probe(String lua, List<String> keys) {
    return call(
        true, () -> transport.eval(false, lua.getBytes(UTF_8), bytesOf(keys), List.of(), false));
  }

  /** Runs {@code HMGET}. */
  public Reply readHash(String key, Args fields) {
    return call(true, () -> transport.readHash(key.getBytes(UTF_8), fields.values()));
  }

  /** Runs {@code INFO} on the server that owns the key. */
  public Reply info(String key) {
    return call(true, () -> transport.info(key.getBytes(UTF_8)));
  }

  /** Fails if the settings ask to wait for replicas, and the key's server refuses {@code WAIT}. */
  public void checkWait(String key) {
    try {
      transport.checkWait(key.getBytes(UTF_8));
    } catch (JedisException e) {
      throw JedisErrors.translate(e, address);
    }
  }

  private Reply call(boolean readOnly, Supplier<@Nullable Object> command) {
    try {
      try {
        return new Reply(command.get());
      } catch (JedisException e) {
        if (!(JedisErrors.isLoggedOut(e) || (readOnly && brokeAtOnce(e)))) {
          throw e;
        }
        // Either Redis ran nothing or it was a read, so it is safe to repeat on a new connection.
        return new Reply(command.get());
      }
    } catch (JedisException e) {
      if (JedisErrors.isCrossSlot(e)) {
        sharded = true;
      }
      throw JedisErrors.translate(e, address);
    }
  }

  private @Nullable Object eval(
      String sha, String source, List<byte[]> keys, List<byte[]> args, boolean replicated) {
    try {
      return transport.eval(true, sha.getBytes(UTF_8), keys, args, replicated);
    } catch (JedisNoScriptException e) {
      return transport.eval(false, source.getBytes(UTF_8), keys, args, replicated);
    }
  }

  private static boolean brokeAtOnce(JedisException error) {
    return error instanceof JedisConnectionException
        && !(error.getCause() instanceof SocketTimeoutException);
  }

  private static List<byte[]> bytesOf(List<String> keys) {
    List<byte[]> bytes = new ArrayList<>(keys.size());
    keys.forEach(key -> bytes.add(key.getBytes(UTF_8)));
    return bytes;
  }
}
