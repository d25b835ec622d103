package dev.sluice.benchmarks.contender;

import com.github.sonus21.rqueue.config.RqueueConfig;
import com.github.sonus21.rqueue.config.RqueueListenerBaseConfig;
import com.github.sonus21.rqueue.core.RqueueMessageEnqueuer;
import com.github.sonus21.rqueue.core.RqueueMessageTemplate;
import com.github.sonus21.rqueue.core.impl.RqueueMessageEnqueuerImpl;
import com.github.sonus21.rqueue.dao.impl.RqueueJobDaoImpl;
import com.github.sonus21.rqueue.dao.impl.RqueueMessageMetadataDaoImpl;
import com.github.sonus21.rqueue.dao.impl.RqueueSystemConfigDaoImpl;
import com.github.sonus21.rqueue.listener.RqueueMessageHandler;
import com.github.sonus21.rqueue.listener.RqueueMessageListenerContainer;
import com.github.sonus21.rqueue.web.service.impl.RqueueMessageMetadataServiceImpl;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;

/** The Spring beans that Rqueue needs to send and to listen, without its dashboard or metrics. */
@Import({
  RqueueJobDaoImpl.class,
  RqueueMessageMetadataDaoImpl.class,
  RqueueMessageMetadataServiceImpl.class,
  RqueueSystemConfigDaoImpl.class
})
final class RqueueBeans extends RqueueListenerBaseConfig {
  @Bean
  RqueueMessageTemplate template(RqueueConfig config) {
    return getMessageTemplate(config);
  }

  @Bean
  RqueueMessageHandler handler() {
    return simpleRqueueListenerContainerFactory.getRqueueMessageHandler(
        getMessageConverterProvider());
  }

  @Bean
  RqueueMessageListenerContainer container(RqueueMessageHandler handler) {
    simpleRqueueListenerContainerFactory.setRqueueMessageHandler(handler);
    return simpleRqueueListenerContainerFactory.createMessageListenerContainer();
  }

  @Bean
  RqueueMessageEnqueuer enqueuer(RqueueMessageTemplate template, RqueueMessageHandler handler) {
    return new RqueueMessageEnqueuerImpl(
        template,
        handler.getMessageConverter(),
        simpleRqueueListenerContainerFactory.getMessageHeaders());
  }
}
