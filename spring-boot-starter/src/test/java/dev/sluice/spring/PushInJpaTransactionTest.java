package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import java.util.function.LongConsumer;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.annotation.Bean;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;

@Tag("slow")
class PushInJpaTransactionTest extends OutboxTestBase {
  @Entity(name = "Purchase")
  static class Purchase {
    @Id long id;
  }

  static class Jpa {
    @Bean
    LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource dataSource) {
      HibernateJpaVendorAdapter hibernate = new HibernateJpaVendorAdapter();
      hibernate.setGenerateDdl(true);
      LocalContainerEntityManagerFactoryBean factory = new LocalContainerEntityManagerFactoryBean();
      factory.setDataSource(dataSource);
      factory.setJpaVendorAdapter(hibernate);
      factory.setManagedTypes(PersistenceManagedTypes.of(Purchase.class.getName()));
      return factory;
    }

    @Bean
    JpaTransactionManager transactionManager(EntityManagerFactory factory) {
      return new JpaTransactionManager(factory);
    }
  }

  @ParameterizedTest
  @CsvSource({"outbox, true", "outbox, false", "after-commit, true"})
  void aJobGoesWithItsEntityAlsoWhenTheFlushFailsAtTheCommit(String mode, boolean autoCommit) {
    shop(mode, Jpa.class)
        .withPropertyValues("auto-commit=" + autoCommit)
        .run(
            context -> {
              EntityManager entities =
                  SharedEntityManagerCreator.createSharedEntityManager(
                      context.getBean(EntityManagerFactory.class));
              LongConsumer buy =
                  id ->
                      transactions(context)
                          .executeWithoutResult(
                              status -> {
                                Purchase purchase = new Purchase();
                                purchase.id = id;
                                entities.persist(purchase);
                                queueOf(context).push("purchase " + id);
                              });

              buy.accept(1);
              assertThatThrownBy(() -> buy.accept(1))
                  .isInstanceOf(DataIntegrityViolationException.class);
              buy.accept(2);

              assertThat(queued(context)).containsExactly("purchase 1", "purchase 2");
              queueOf(context).admin().purge();
              PushInTransactionTest.pushesFromCallbacks(context);
            });
  }
}
