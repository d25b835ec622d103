package dev.sluice.outbox.internal.table;

import dev.sluice.outbox.Backlog;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The rows of one namespace. */
public final class Rows {
  private final Table table;
  private final String namespace;
  private final String insert;

  /** Starts on a table that has been checked. */
  public Rows(Table table, String namespace) {
    this.table = table;
    this.namespace = namespace;
    this.insert =
        "INSERT INTO %s (namespace, queue, version, token, options, payload_bytes, payload, tenant) VALUES (?, ?, %d, ?, ?, ?, ?, ?)"
            .formatted(table.name(), Table.VERSION);
  }

  /** Inserts rows in order, as part of the caller's transaction. */
  public void insert(Connection connection, String queue, List<NewRow> rows) {
    try (PreparedStatement statement = connection.prepareStatement(insert)) {
      for (NewRow row : rows) {
        statement.setString(1, namespace);
        statement.setString(2, queue);
        statement.setString(3, row.token());
        statement.setString(4, row.options());
        statement.setInt(5, row.payload().length);
        statement.setBytes(6, row.payload());
        statement.setString(7, row.tenant());
        if (rows.size() == 1) {
          statement.executeUpdate();
          return;
        }
        statement.addBatch();
      }
      statement.executeBatch();
    } catch (SQLException e) {
      // The message of a batch's own exception quotes the payload.
      throw table.explain(e.getNextException() == null ? e : e.getNextException());
    }
  }

  /**
   * The queues that have rows. It asks the index for one name after another, so that its cost does
   * not grow with the backlog.
   */
  public List<String> queues() {
    String sql =
        "SELECT queue FROM %s WHERE namespace = ? AND queue > ? ORDER BY namespace, queue LIMIT 1"
            .formatted(table.dialect().byKey(table.name()));
    return table.run(
        connection -> {
          List<String> queues = new ArrayList<>();
          try (PreparedStatement statement = connection.prepareStatement(sql)) {
            statement.setString(1, namespace);
            while (true) {
              statement.setString(2, queues.isEmpty() ? "" : queues.get(queues.size() - 1));
              try (ResultSet result = statement.executeQuery()) {
                if (!result.next()) {
                  return queues;
                }
                queues.add(result.getString(1));
              }
            }
          }
        });
  }

  /** The rows of one queue. */
  public QueueRows of(String queue) {
    return new QueueRows(table, namespace, queue);
  }

  /** Counts all rows. */
  public Backlog backlog() {
    String sql =
        "SELECT queue, COUNT(*), %s - MIN(created_at), COUNT(last_error), MAX(last_error) FROM %s WHERE namespace = ? GROUP BY queue"
            .formatted(table.dialect().nowMillis(), table.name());
    return table.run(
        connection -> {
          try (PreparedStatement statement = connection.prepareStatement(sql)) {
            statement.setString(1, namespace);
            try (ResultSet result = statement.executeQuery()) {
              return sumOfQueues(result);
            }
          }
        });
  }

  private static Backlog sumOfQueues(ResultSet result) throws SQLException {
    long rows = 0;
    long oldestMillis = 0;
    long failing = 0;
    Map<String, String> errors = new HashMap<>();
    while (result.next()) {
      rows += result.getLong(2);
      oldestMillis = Math.max(oldestMillis, result.getLong(3));
      failing += result.getLong(4);
      String error = result.getString(5);
      if (error != null) {
        errors.put(result.getString(1), error);
      }
    }
    return new Backlog(rows, Duration.ofMillis(oldestMillis), failing, errors);
  }
}
