package dev.sluice.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.verify;

import dev.sluice.api.Queue;
import dev.sluice.core.Queues;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;
import org.springframework.test.context.TestContextManager;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@Tag("slow")
class MockedQueueTest extends StarterTestBase {
  record Invoice(int number) {}

  record Service(
      @NamedQueue("invoices") Queue<Invoice> invoices,
      @NamedQueue("mail") Queue<String> mail,
      @NamedQueue("audit") Queue<String> audit) {}

  /**
   * A user's test. It is prepared by hand, since Spring's extension needs its own JUnit version.
   */
  @ContextConfiguration(classes = {SluiceAutoConfiguration.class, Service.class})
  static class Fixture {
    static String url;

    @MockitoBean Queue<Invoice> invoices;

    @MockitoBean
    @NamedQueue("mail")
    Queue<String> mail;

    @Autowired Service service;
    @Autowired Queues queues;

    @DynamicPropertySource
    static void properties(DynamicPropertyRegistry properties) {
      properties.add("sluice.redis.url", () -> url);
      properties.add("sluice.queues.invoices.lease", () -> "1m");
    }
  }

  @Test
  void aMockTakesTheQueuesPlace() throws Exception {
    Fixture.url = server.url();
    Fixture test = new Fixture();
    TestContextManager manager = new TestContextManager(Fixture.class);
    manager.prepareTestInstance(test);
    try {
      test.service.invoices().push(new Invoice(7));
      test.service.mail().push("mocked");
      test.service.audit().push("real");

      verify(test.invoices).push(new Invoice(7));
      verify(test.mail).push("mocked");
      assertThat(test.queues.names()).containsExactly("audit");
    } finally {
      manager.getTestContext().markApplicationContextDirty(DirtiesContext.HierarchyMode.EXHAUSTIVE);
    }
  }
}
