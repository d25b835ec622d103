package dev.sluice.benchmarks.measure;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * A loopback proxy that makes a server seem far away, by holding what it sends for a fixed time.
 *
 * <p>One thread reads every connection, and another delivers the replies when they are due. Bytes
 * are due at a fixed time after they were read, so pipelined replies share one delay.
 */
public final class DelayProxy implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final int BUFFER_BYTES = 1 << 20;

  private record Held(long dueNanos, Runnable delivery) {}

  private final InetSocketAddress server;
  private final long delayNanos;
  private final Selector selector = Selector.open();
  private final ServerSocketChannel listener = ServerSocketChannel.open();
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER_BYTES);
  private final BlockingQueue<Held> held = new LinkedBlockingQueue<>();
  private final Thread reader = new Thread(this::readUntilClosed, "proxy-reader");
  private final Thread deliverer = new Thread(this::deliverUntilClosed, "proxy-deliverer");

  /** Listens on a free port, for the server on that loopback port. */
  public DelayProxy(int serverPort, Duration delay) throws IOException {
    server = new InetSocketAddress(InetAddress.getLoopbackAddress(), serverPort);
    delayNanos = delay.toNanos();
    listener
        .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1024)
        .configureBlocking(false);
    listener.register(selector, SelectionKey.OP_ACCEPT);
    reader.start();
    deliverer.start();
  }

  public int port() {
    return listener.socket().getLocalPort();
  }

  public String url() {
    return "redis://" + HOST + ":" + port();
  }

  @Override
  public void close() {
    reader.interrupt();
    deliverer.interrupt();
  }

  private void readUntilClosed() {
    try (selector) {
      while (!Thread.currentThread().isInterrupted()) {
        selector.select(this::serve);
      }
      for (SelectionKey key : selector.keys()) {
        key.channel().close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void deliverUntilClosed() {
    try {
      while (true) {
        Held next = held.take();
        // A selector's timeout counts in whole milliseconds, which is why this is a second thread.
        while (next.dueNanos() - System.nanoTime() > 0) {
          LockSupport.parkNanos(next.dueNanos() - System.nanoTime());
        }
        next.delivery().run();
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private void serve(SelectionKey key) {
    if (key.attachment() instanceof End end) {
      end.serve();
      return;
    }
    try {
      SocketChannel accepted = listener.accept();
      if (accepted != null) {
        End client = new End(accepted, false);
        End redis = new End(SocketChannel.open(server), true);
        client.other = redis;
        redis.other = client;
      }
    } catch (IOException e) {
      throw new UncheckedIOException("The proxy can't connect a client to " + server, e);
    }
  }

  /** One of the two sockets of a proxied connection. */
  private final class End {
    private final SocketChannel socket;
    private final SelectionKey key;
    private final boolean delayed;
    private final Queue<ByteBuffer> unsent = new ArrayDeque<>();
    private End other = this;

    End(SocketChannel socket, boolean delayed) throws IOException {
      this.socket = socket;
      this.delayed = delayed;
      socket.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
      key = socket.register(selector, SelectionKey.OP_READ, this);
    }

    void serve() {
      try {
        if (key.isWritable()) {
          sendTheRest();
        }
        if (key.isReadable()) {
          forward();
        }
      } catch (IOException | CancelledKeyException e) {
        disconnect();
      }
    }

    private void forward() throws IOException {
      if (socket.read(buffer.clear()) < 0) {
        disconnect();
      } else if (delayed) {
        ByteBuffer reply = copy(buffer.flip());
        hold(() -> other.send(reply));
      } else {
        other.send(buffer.flip());
      }
    }

    private void hold(Runnable delivery) {
      held.add(new Held(System.nanoTime() + delayNanos, delivery));
    }

    /** Never blocks: what the socket does not take now goes when it has room. */
    private synchronized void send(ByteBuffer bytes) {
      try {
        if (unsent.isEmpty()) {
          socket.write(bytes);
        }
        if (bytes.hasRemaining()) {
          unsent.add(copy(bytes));
          key.interestOpsOr(SelectionKey.OP_WRITE);
          selector.wakeup();
        }
      } catch (IOException | CancelledKeyException e) {
        disconnect();
      }
    }

    private synchronized void sendTheRest() throws IOException {
      for (ByteBuffer next = unsent.peek(); next != null; next = unsent.peek()) {
        socket.write(next);
        if (next.hasRemaining()) {
          return;
        }
        unsent.remove();
      }
      key.interestOps(SelectionKey.OP_READ);
    }

    /** The other end closes after the replies that are still on their way to it. */
    private void disconnect() {
      closeSocket();
      hold(other::closeSocket);
    }

    private void closeSocket() {
      try {
        socket.close();
        // The socket is released only when the selector next looks at its keys.
        selector.wakeup();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static ByteBuffer copy(ByteBuffer bytes) {
    return ByteBuffer.allocate(bytes.remaining()).put(bytes).flip();
  }
}
