package dev.sluice.spring;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.zaxxer.hikari.HikariDataSource;
import dev.sluice.api.Queue;
import dev.sluice.api.admin.Selection;
import dev.sluice.api.admin.State;
import dev.sluice.outbox.Outbox;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import javax.sql.DataSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** An application with a database, a queue, and no worker. */
abstract class OutboxTestBase extends StarterTestBase {
  record Shop(@NamedQueue("q") Queue<String> queue) {}

  static class Pool {
    @Bean
    HikariDataSource dataSource(Environment environment) {
      HikariDataSource pool = newPool();
      pool.setAutoCommit(environment.getProperty("auto-commit", Boolean.class, true));
      return pool;
    }
  }

  static class Jdbc {
    @Bean
    JdbcTransactionManager transactionManager(DataSource dataSource) {
      return new JdbcTransactionManager(dataSource);
    }
  }

  static HikariDataSource newPool() {
    HikariDataSource pool = new HikariDataSource();
    pool.setJdbcUrl("jdbc:h2:mem:" + UUID.randomUUID());
    return pool;
  }

  final ApplicationContextRunner shop(String mode, Class<?>... beans) {
    return shop(beans).withPropertyValues("sluice.queues.q.transaction=" + mode);
  }

  /** It polls so seldom that only a commit can start the relay. */
  final ApplicationContextRunner shop(Class<?>... beans) {
    return application(Shop.class, Pool.class)
        .withUserConfiguration(beans)
        .withConfiguration(AutoConfigurations.of(SluiceOutboxAutoConfiguration.class))
        .withPropertyValues("sluice.outbox.create-table=true", "sluice.outbox.poll-interval=1h");
  }

  static Queue<String> queueOf(ApplicationContext context) {
    return context.getBean(Shop.class).queue();
  }

  static TransactionTemplate transactions(ApplicationContext context) {
    return new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
  }

  /** The payloads in the queue, once the outbox has none left. */
  static List<String> queued(ApplicationContext context) {
    Outbox outbox = context.getBeanProvider(Outbox.class).getIfAvailable();
    if (outbox != null) {
      await().until(() -> outbox.backlog().rows() == 0);
    }
    List<String> payloads = new ArrayList<>();
    queueOf(context)
        .admin()
        .forEach(
            Selection.of(State.READY), item -> payloads.add(new String(item.payload(), UTF_8)));
    return payloads;
  }
}
