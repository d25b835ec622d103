package dev.sluice.databases;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.util.UUID;

/** An empty database of a test's own. */
public interface Database extends AutoCloseable {
  /** Its JDBC URL, with the user in it. */
  String url();

  @Override
  void close();

  /** An H2 database in memory, which lasts while it has a connection. */
  static Database h2() {
    String url = "jdbc:h2:mem:" + UUID.randomUUID();
    return new Database() {
      @Override
      public String url() {
        return url;
      }

      @Override
      public void close() {}
    };
  }

  /** A pool that soon gives up on a server that is away. */
  static HikariDataSource pool(String url, int size) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(url);
    config.setMaximumPoolSize(size);
    config.setMinimumIdle(1);
    config.setConnectionTimeout(5000);
    config.setInitializationFailTimeout(-1);
    HikariDataSource pool = new HikariDataSource();
    config.copyStateTo(pool);
    return pool;
  }
}
