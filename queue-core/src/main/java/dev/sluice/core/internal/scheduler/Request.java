package dev.sluice.core.internal.scheduler;

import dev.sluice.core.spi.Exchange;
import java.util.List;

/** One exchange that the scheduler wants made. It must be told the answer, or the failure. */
public final class Request {
  /** A queue has at most one request of each kind under way, and the kinds run side by side. */
  public enum Kind {
    /**
     * Claims, hands back and recovers, all of which change the queue's order and so take turns. It
     * also carries whatever outcomes are waiting.
     */
    CLAIM,
    /** Only tells outcomes. */
    SETTLE,
    /** Only renews leases. */
    RENEW
  }

  /** What a request says, which stays the same when it is repeated. */
  record Content(Exchange exchange, List<WorkItem> settling, List<WorkItem> renewing) {}

  final QueueConsumer queue;
  final ServerHealth server;
  final Content content;
  final long sentAt;

  /** When its content was first sent, which for a repeat is before {@link #sentAt}. */
  long firstSentAt;

  /** How many items the worker keeps room for until the answer comes or is overdue. */
  final int reserved;

  boolean overdue;

  private final Kind kind;

  Request(
      Kind kind,
      QueueConsumer queue,
      ServerHealth server,
      Content content,
      int reserved,
      long sentAt) {
    this.kind = kind;
    this.queue = queue;
    this.server = server;
    this.content = content;
    this.reserved = reserved;
    this.sentAt = sentAt;
    this.firstSentAt = sentAt;
  }

  /** Its purpose. */
  public Kind kind() {
    return kind;
  }

  /** Its queue's index in the list that the scheduler was given. */
  public int queueIndex() {
    return queue.index;
  }

  /** The name of the server that it goes to. */
  public String serverName() {
    return server.name;
  }

  /** What to send. */
  public Exchange exchange() {
    return content.exchange();
  }

  /** The items whose outcomes it carries. */
  public List<WorkItem> settling() {
    return content.settling();
  }

  /** The items whose leases it renews. */
  public List<WorkItem> renewing() {
    return content.renewing();
  }

  /** Whether the answer took so long that the leases of the items in it may be over already. */
  public boolean outlastedLease(long now) {
    return queue.leases.mayHaveEnded(sentAt, now);
  }
}
