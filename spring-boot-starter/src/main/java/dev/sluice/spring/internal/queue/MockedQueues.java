package dev.sluice.spring.internal.queue;

import dev.sluice.spring.NamedQueue;
import java.lang.reflect.AnnotatedElement;
import org.jspecify.annotations.Nullable;
import org.mockito.Mockito;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.ResolvableType;

/** Finds the queue that a test has mocked with {@code @MockitoBean}. Needs Mockito. */
final class MockedQueues {
  private MockedQueues() {}

  /** The mock of this type that is marked with the queue's name, or else one that has no name. */
  static @Nullable Object find(
      DefaultListableBeanFactory beans, String queue, ResolvableType wanted) {
    Object unnamed = null;
    for (String beanName : beans.getBeanNamesForType(wanted, false, false)) {
      // A mock exists before any bean is made, so no other queue bean has to be made for this.
      Object bean = beans.getSingleton(beanName);
      if (bean == null || !Mockito.mockingDetails(bean).isMock()) {
        continue;
      }
      NamedQueue named = nameOn(beans, beanName);
      if (named == null) {
        unnamed = bean;
      } else if (queue.equals(beans.resolveEmbeddedValue(named.value()))) {
        return bean;
      }
    }
    return unnamed;
  }

  private static @Nullable NamedQueue nameOn(DefaultListableBeanFactory beans, String beanName) {
    AnnotatedElement field =
        beans.containsBeanDefinition(beanName)
                && beans.getBeanDefinition(beanName) instanceof RootBeanDefinition definition
            ? definition.getQualifiedElement()
            : null;
    return field == null ? null : field.getAnnotation(NamedQueue.class);
  }
}
