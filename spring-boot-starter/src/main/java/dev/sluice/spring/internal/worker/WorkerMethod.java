package dev.sluice.spring.internal.worker;

import static dev.sluice.spring.internal.worker.BeanMethod.require;

import dev.sluice.api.Delivery;
import dev.sluice.api.Handler;
import dev.sluice.spring.QueueWorker;
import dev.sluice.spring.internal.codec.PayloadTypes;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.Arrays;
import org.springframework.core.ResolvableType;

/** A method with {@link QueueWorker}, whose signature has been checked, as a handler. */
final class WorkerMethod implements Handler<Object> {
  private final BeanMethod target;
  private final Type payloadType;
  private final boolean takesPayload;
  private final boolean takesDelivery;

  WorkerMethod(BeanMethod target, Class<?> beanClass, Method method) {
    Class<?>[] parameters = method.getParameterTypes();
    takesPayload = parameters.length > 0 && parameters[0] != Delivery.class;
    takesDelivery = Arrays.asList(parameters).contains(Delivery.class);
    require(
        parameters.length > 0
            && parameters.length == (takesPayload ? 1 : 0) + (takesDelivery ? 1 : 0),
        "it must take the payload, its Delivery, or both in that order");
    require(
        method.getReturnType() == void.class,
        "it must return void, since returning acknowledges the item");
    this.payloadType = payloadType(beanClass, method);
    this.target = target;
  }

  Type payloadType() {
    return payloadType;
  }

  @Override
  public void handle(Delivery<Object> job) throws Exception {
    if (takesPayload && takesDelivery) {
      target.call(job.payload(), job);
    } else {
      target.call(takesPayload ? job.payload() : job);
    }
  }

  private Type payloadType(Class<?> beanClass, Method method) {
    ResolvableType first = ResolvableType.forMethodParameter(method, 0, beanClass);
    Type payload = PayloadTypes.of(takesPayload ? first : first.getGeneric(0));
    if (takesPayload && takesDelivery) {
      ResolvableType delivered =
          ResolvableType.forMethodParameter(method, 1, beanClass).getGeneric(0);
      require(
          delivered.toClass().isAssignableFrom(ResolvableType.forType(payload).toClass()),
          "its Delivery must be of the payload's type");
    }
    return payload;
  }
}
