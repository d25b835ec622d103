package dev.sluice.system.fault.outbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.Queue;
import dev.sluice.core.internal.Threads;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;

/**
 * A relay with no guard, which shows that the checker can fail. Alone and with no faults it is
 * right. When it is killed, it loses jobs if it deletes first, and otherwise repeats them.
 */
record FlawedRelay(DataSource database, Queue<String> queue, boolean deletesFirst)
    implements Runnable {
  @Override
  public void run() {
    while (Threads.sleep(OutboxNode.AFTER_FAILURE)) {
      try (Connection connection = database.getConnection()) {
        relay(connection);
      } catch (SQLException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  private void relay(Connection connection) throws SQLException {
    List<Long> ids = new ArrayList<>();
    List<String> payloads = new ArrayList<>();
    try (PreparedStatement select =
            connection.prepareStatement("SELECT id, payload FROM sluice_outbox ORDER BY id");
        ResultSet rows = select.executeQuery()) {
      while (rows.next()) {
        ids.add(rows.getLong(1));
        payloads.add(new String(rows.getBytes(2), UTF_8));
      }
    }
    if (ids.isEmpty()) {
      return;
    }
    if (!deletesFirst) {
      queue.pushAll(payloads);
    }
    try (PreparedStatement delete =
        connection.prepareStatement("DELETE FROM sluice_outbox WHERE id = ANY (?)")) {
      delete.setArray(1, connection.createArrayOf("bigint", ids.toArray()));
      delete.executeUpdate();
    }
    if (deletesFirst) {
      queue.pushAll(payloads);
    }
  }
}
