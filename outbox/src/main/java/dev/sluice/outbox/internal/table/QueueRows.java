package dev.sluice.outbox.internal.table;

import dev.sluice.core.spi.Batches;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a relay does with the rows of one queue. No reading takes a lock. */
public final class QueueRows {
  /** A payload up to this size comes with its row. Larger ones are loaded as far as they fit. */
  private static final int SMALL_PAYLOAD_BYTES = 4096;

  /** MariaDB turns a list of 1,000 ids into a join, which locks more than those rows. */
  private static final int IDS_PER_STATEMENT = 500;

  private static final int MAX_ERROR_CHARS = 1000;
  private static final byte[] NOT_LOADED = new byte[0];

  /**
   * Rows in the order of their ids, as many as one push can take.
   *
   * @param lastId where the next page begins
   * @param isFull whether more rows may follow
   */
  public record Page(List<Row> rows, long lastId, boolean isFull) {}

  private interface Execution {
    void run(PreparedStatement statement) throws SQLException;
  }

  private final Table table;
  private final Dialect dialect;
  private final String namespace;
  private final String queue;
  private final String select;

  QueueRows(Table table, String namespace, String queue) {
    this.table = table;
    this.dialect = table.dialect();
    this.namespace = namespace;
    this.queue = queue;
    this.select =
        """
        SELECT id, version, token, created_at, %s, options, last_error, payload_bytes,
          CASE WHEN payload_bytes <= %d THEN payload END, tenant
        FROM %s WHERE namespace = ? AND queue = ? AND id > ? AND id <= ?\
        """
            .formatted(dialect.nowMillis(), SMALL_PAYLOAD_BYTES, dialect.byKey(table.name()));
  }

  /** The first rows whose ids are above {@code afterId}, up to and including {@code lastId}. */
  public Page read(long afterId, long lastId, List<String> withoutTenants, int limit) {
    String sql =
        select
            + " AND tenant <> ?".repeat(withoutTenants.size())
            + " ORDER BY namespace, queue, id "
            + dialect.limit();
    return table.run(
        connection -> {
          try (PreparedStatement statement = connection.prepareStatement(sql)) {
            statement.setString(1, namespace);
            statement.setString(2, queue);
            statement.setLong(3, afterId);
            statement.setLong(4, lastId);
            int next = 5;
            for (String tenant : withoutTenants) {
              statement.setString(next++, tenant);
            }
            statement.setInt(next, limit);
            try (ResultSet result = statement.executeQuery()) {
              return pageOf(connection, result, limit);
            }
          }
        });
  }

  /** The highest id, or 0 if there is no row. */
  public long lastId() {
    String sql = "SELECT MAX(id) FROM " + table.name() + " WHERE namespace = ? AND queue = ?";
    return table.run(
        connection -> {
          try (PreparedStatement statement = connection.prepareStatement(sql)) {
            statement.setString(1, namespace);
            statement.setString(2, queue);
            try (ResultSet result = statement.executeQuery()) {
              return result.next() ? result.getLong(1) : 0;
            }
          }
        });
  }

  /** Whether a row with this id or a lower one is still there. */
  public boolean hasRowsUpTo(long id) {
    return read(0, id, List.of(), 1).isFull();
  }

  /** Deletes those of the rows that are still there. */
  public void delete(List<Row> rows) {
    update(dialect.deleteFrom(table.name()), List.of(), rows);
  }

  /** Stores why the rows were refused. */
  public void setError(List<Row> rows, String error) {
    String text = error.substring(0, Math.min(error.length(), MAX_ERROR_CHARS)).replace('\0', ' ');
    update(
        "UPDATE " + dialect.byKey(table.name()) + " SET last_error = ?",
        List.of(text),
        rows.stream().filter(row -> !text.equals(row.lastError())).toList());
  }

  private Page pageOf(Connection connection, ResultSet result, int limit) throws SQLException {
    List<Row> rows = new ArrayList<>();
    List<Row> large = new ArrayList<>();
    long bytes = 0;
    while (!Batches.isFull(rows.size(), bytes) && result.next()) {
      long createdAt = result.getLong(4);
      byte[] payload = result.getBytes(9);
      Row row =
          new Row(
              result.getLong(1),
              result.getInt(2),
              result.getString(3),
              createdAt,
              Duration.ofMillis(Math.max(0, result.getLong(5) - createdAt)),
              result.getString(10),
              result.getString(6),
              payload == null ? NOT_LOADED : payload,
              result.getString(7));
      rows.add(row);
      bytes += result.getInt(8);
      if (payload == null) {
        large.add(row);
      }
    }
    return new Page(
        large.isEmpty() ? rows : withPayloads(connection, rows, large),
        rows.isEmpty() ? 0 : rows.get(rows.size() - 1).id(),
        rows.size() == limit || Batches.isFull(rows.size(), bytes));
  }

  /** Leaves out a large row that another relay has deleted meanwhile. */
  private List<Row> withPayloads(Connection connection, List<Row> rows, List<Row> large)
      throws SQLException {
    Map<String, Row> byToken = new HashMap<>();
    rows.forEach(row -> byToken.put(row.token(), row));
    large.forEach(row -> byToken.remove(row.token()));
    Map<String, byte[]> payloads = new HashMap<>();
    forRows(
        connection,
        "SELECT token, payload FROM " + dialect.byKey(table.name()),
        List.of(),
        large,
        statement -> {
          try (ResultSet result = statement.executeQuery()) {
            while (result.next()) {
              payloads.put(result.getString(1), result.getBytes(2));
            }
          }
        });
    for (Row row : large) {
      byte[] payload = payloads.get(row.token());
      if (payload != null) {
        byToken.put(row.token(), row.withPayload(payload));
      }
    }
    return byToken.values().stream().sorted(Comparator.comparingLong(Row::id)).toList();
  }

  private void update(String start, List<String> values, List<Row> rows) {
    if (!rows.isEmpty()) {
      table.run(
          connection -> {
            forRows(connection, start, values, rows, PreparedStatement::executeUpdate);
            return true;
          });
    }
  }

  /**
   * Runs a statement on some rows. A table that has been recreated or restored gives their ids to
   * new rows, which the condition on the time leaves alone.
   */
  private void forRows(
      Connection connection, String start, List<String> values, List<Row> rows, Execution execution)
      throws SQLException {
    long newest = rows.stream().mapToLong(Row::createdAt).max().orElse(0);
    List<Long> all = rows.stream().map(Row::id).sorted().toList();
    for (int from = 0; from < all.size(); from += IDS_PER_STATEMENT) {
      List<Long> ids = all.subList(from, Math.min(all.size(), from + IDS_PER_STATEMENT));
      String sql =
          start
              + " WHERE namespace = ? AND queue = ? AND created_at <= ? AND id BETWEEN ? AND ? AND "
              + dialect.hasId(ids.size());
      try (PreparedStatement statement = connection.prepareStatement(sql)) {
        int next = 1;
        for (String value : values) {
          statement.setString(next++, value);
        }
        statement.setString(next++, namespace);
        statement.setString(next++, queue);
        statement.setLong(next++, newest);
        statement.setLong(next++, ids.get(0));
        statement.setLong(next++, ids.get(ids.size() - 1));
        dialect.bindIds(statement, next, ids);
        execution.run(statement);
      }
    }
  }
}
