package dev.sluice.outbox.internal.table;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** The SQL that differs between databases. */
enum Dialect {
  POSTGRESQL("CAST(EXTRACT(EPOCH FROM statement_timestamp()) * 1000 AS BIGINT)"),
  MYSQL("TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(6)) DIV 1000"),
  H2("CAST(EXTRACT(EPOCH FROM CURRENT_TIMESTAMP) * 1000 AS BIGINT)");

  private final String nowMillis;

  Dialect(String nowMillis) {
    this.nowMillis = nowMillis;
  }

  static Dialect of(String productName) {
    return switch (productName) {
      case "PostgreSQL" -> POSTGRESQL;
      case "MySQL", "MariaDB" -> MYSQL;
      case "H2" -> H2;
      default ->
          throw new IllegalArgumentException(
              "The outbox works with PostgreSQL, MySQL, MariaDB and H2, but not " + productName);
    };
  }

  /** Where its DDL is on the class path. */
  String ddlFile() {
    return "dev/sluice/outbox/outbox-v%d-%s.sql"
        .formatted(Table.VERSION, name().toLowerCase(Locale.ROOT));
  }

  /** The database's clock, in milliseconds since 1970. */
  String nowMillis() {
    return nowMillis;
  }

  /**
   * Names a table so that it is searched by its key. MySQL would scan a small table, and a write
   * would then wait for the uncommitted rows of other transactions.
   */
  String byKey(String table) {
    return this == MYSQL ? table + " FORCE INDEX (PRIMARY)" : table;
  }

  String deleteFrom(String table) {
    return this == MYSQL ? "DELETE " + table + " FROM " + byKey(table) : "DELETE FROM " + table;
  }

  /**
   * A limit with one parameter. PostgreSQL's statistics are from when the table was nearly empty,
   * so it may choose to sort a whole backlog. A limit that it can't see makes it follow the index.
   */
  String limit() {
    return this == POSTGRESQL ? "LIMIT (SELECT CAST(? AS INTEGER))" : "LIMIT ?";
  }

  /** A condition for so many ids, which {@link #bindIds} fills in. */
  String hasId(int count) {
    return this == MYSQL
        ? "id IN (" + String.join(",", Collections.nCopies(count, "?")) + ")"
        : "id = ANY (?)";
  }

  void bindIds(PreparedStatement statement, int from, List<Long> ids) throws SQLException {
    if (this == MYSQL) {
      for (int i = 0; i < ids.size(); i++) {
        statement.setLong(from + i, ids.get(i));
      }
    } else {
      statement.setArray(
          from, statement.getConnection().createArrayOf("bigint", ids.toArray(Long[]::new)));
    }
  }
}
