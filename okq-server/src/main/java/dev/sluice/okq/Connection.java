package dev.sluice.okq;

import dev.sluice.core.spi.Exchange;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.SocketChannel;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs one client's commands, one after the other, so that replies keep their order. It stops
 * reading while many wait, and stops running them while the client does not read. All its state
 * belongs to the event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A close or a callback has no result to act on.
final class Connection extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);
  private static final int MAX_WAITING_BYTES = 512 << 10;
  private static final int REFUSAL_BYTES = 256;

  // Closing with input unread resets the connection, which can cost the client its last replies.
  private static final Duration LINGER = Duration.ofSeconds(1);

  private record Waiting(Command command, int bytes, int borrowed) {}

  private final SocketChannel channel;
  private final Duration stallTimeout;
  private final Backend backend;
  private final Handshake handshake;
  private final RequestReader reader;
  private final ReplyWriter writer;
  private final Client client;
  private final Protocol protocol;
  private final Deque<Waiting> inbox = new ArrayDeque<>();
  private final CompletableFuture<@Nullable Void> gone = new CompletableFuture<>();
  private final long openedAt = System.nanoTime();
  private long readingSince = openedAt;
  private long waitingBytes;
  private boolean running;
  private boolean advancing;
  private boolean ending;
  private boolean stopping;
  private boolean left;

  Connection(
      SocketChannel channel,
      Settings settings,
      Backend backend,
      Handshake handshake,
      RequestReader reader,
      ReplyWriter writer) {
    this.channel = channel;
    this.stallTimeout = settings.stallTimeout();
    this.backend = backend;
    this.handshake = handshake;
    this.reader = reader;
    this.writer = writer;
    this.client = backend.newClient(channel.remoteAddress());
    this.protocol = new Protocol(handshake, backend, client, settings.maxPayloadBytes());
    long period = Math.max(1, stallTimeout.toMillis() / 4);
    Future<?> checks =
        channel
            .eventLoop()
            .scheduleWithFixedDelay(this::closeIfStalled, period, period, TimeUnit.MILLISECONDS);
    channel.closeFuture().addListener(closed -> checks.cancel(false));
  }

  /** Calls back once the connection is closed and its consumer has left. */
  void onGone(Runnable action) {
    gone.thenRun(action);
  }

  /** From any thread: finishes the command under way, drops the others unanswered, and closes. */
  CompletableFuture<?> stop() {
    channel
        .eventLoop()
        .execute(
            () -> {
              stopping = true;
              drop(waiting -> true);
              endInput();
            });
    return gone;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object request) {
    if (request instanceof Request.Words words) {
      enqueue(new Waiting(protocol.parse(words.words()), words.bytes(), words.borrowed()));
    } else if (request instanceof Request.Refused refused) {
      Resp error = Resp.error("ERR " + refused.reason());
      enqueue(new Waiting(new Command.Answered(error, refused.fatal()), REFUSAL_BYTES, 0));
    }
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    advance();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    advance();
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      endInput();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    endInput();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable error) {
    if (!(error instanceof IOException)) {
      LOG.error("Closing the okq connection from {}", channel.remoteAddress(), error);
    }
    channel.close();
  }

  private void enqueue(Waiting waiting) {
    inbox.add(waiting);
    waitingBytes += waiting.bytes();
    if (waiting.command() instanceof Command.Answered answered && answered.last()) {
      ending = true;
      reader.end();
    } else if (waitingBytes >= MAX_WAITING_BYTES) {
      channel.config().setAutoRead(false);
    }
  }

  private void endInput() {
    ending = true;
    reader.end();
    client.stopWaiting();
    advance();
  }

  private void advance() {
    // A write that completes at once calls back into this method.
    if (advancing) {
      return;
    }
    advancing = true;
    try {
      if (!channel.isOpen()) {
        // Whole pushes are still stored. Nothing is claimed for a client that has gone.
        drop(waiting -> !(waiting.command() instanceof Command.Push));
      }
      do {
        while (canRun()) {
          runNext();
        }
        writer.flush(this::advance);
      } while (canRun());
    } catch (RuntimeException | OutOfMemoryError e) {
      channel.pipeline().fireExceptionCaught(e);
    } finally {
      advancing = false;
    }
    if (!channel.config().isAutoRead() && (ending || waitingBytes < MAX_WAITING_BYTES)) {
      readingSince = System.nanoTime();
      channel.config().setAutoRead(true);
    }
    if (ending && !running && inbox.isEmpty()) {
      finish();
    }
  }

  private boolean canRun() {
    return !running && !inbox.isEmpty() && writer.hasRoom();
  }

  private void runNext() {
    Waiting next = take();
    if (next.command() instanceof Command.Answered answered) {
      reader.release(next.borrowed());
      writer.add(answered.reply());
    } else if (next.command() instanceof Command.Task task) {
      run(() -> task.work().get().thenApply(List::of), next.borrowed(), 1);
    } else {
      runPushes(next);
    }
  }

  private void runPushes(Waiting first) {
    List<Command.Push> pushes = new ArrayList<>();
    pushes.add((Command.Push) first.command());
    int borrowed = first.borrowed();
    while (pushes.size() < Exchange.MAX_ITEMS
        && !inbox.isEmpty()
        && inbox.element().command() instanceof Command.Push push) {
      pushes.add(push);
      borrowed += take().borrowed();
    }
    run(() -> CompletableFuture.completedFuture(backend.push(pushes)), borrowed, pushes.size());
  }

  private void run(Supplier<CompletableFuture<List<Resp>>> work, int borrowed, int commands) {
    running = true;
    backend
        .threads()
        .submit(work)
        .exceptionally(error -> Collections.nCopies(commands, Resp.failure(error)))
        .thenAcceptAsync(
            replies -> {
              running = false;
              reader.release(borrowed);
              replies.forEach(writer::add);
              advance();
            },
            channel.eventLoop());
  }

  private Waiting take() {
    Waiting next = inbox.remove();
    waitingBytes -= next.bytes();
    return next;
  }

  private void drop(Predicate<Waiting> unwanted) {
    for (int count = inbox.size(); count > 0; count--) {
      Waiting next = take();
      if (unwanted.test(next)) {
        reader.release(next.borrowed());
      } else {
        inbox.add(next);
        waitingBytes += next.bytes();
      }
    }
  }

  private void finish() {
    if (stopping || (writer.isEmpty() && channel.isInputShutdown())) {
      channel.close();
    } else if (writer.isEmpty() && channel.isActive() && !channel.isOutputShutdown()) {
      channel.shutdownOutput();
      channel.eventLoop().schedule(() -> channel.close(), LINGER.toMillis(), TimeUnit.MILLISECONDS);
    }
    if (!left) {
      left = true;
      client
          .leave()
          .whenComplete(
              (none, error) -> channel.closeFuture().addListener(closed -> gone.complete(null)));
    }
  }

  private void closeIfStalled() {
    long limit = System.nanoTime() - stallTimeout.toNanos();
    boolean isReading = channel.config().isAutoRead() && readingSince - limit < 0;
    if (writer.isStalledSince(limit)
        || (isReading && reader.isStalledSince(limit))
        || (!handshake.isAuthenticated() && openedAt - limit < 0)) {
      LOG.warn("Closing the stalled okq connection from {}", channel.remoteAddress());
      channel.close();
    }
  }
}
