package dev.sluice.spring;

import dev.sluice.api.Delivery;
import dev.sluice.api.Handler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Objects;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.util.ReflectionUtils;

/** A method with {@link QueueWorker}, whose signature has been checked, as a handler. */
final class WorkerMethod implements Handler<Object> {
  private final Object bean;
  private final Method invocable;
  private final Type payloadType;
  private final boolean takesPayload;
  private final boolean takesDelivery;

  /**
   * Checks the signature.
   *
   * @param bean the bean, which may be a proxy
   * @param beanClass the class behind that proxy
   * @throws IllegalArgumentException with the rule that the method breaks
   */
  WorkerMethod(Object bean, Class<?> beanClass, Method method) {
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
    require(
        !AnnotatedElementUtils.hasAnnotation(method, Async.class)
            && !AnnotatedElementUtils.hasAnnotation(beanClass, Async.class),
        "it can't be @Async, since the item would be acknowledged before the work is done");
    require(!Modifier.isStatic(method.getModifiers()), "it can't be static");
    if (AopUtils.isCglibProxy(bean)) {
      requireOverridable(beanClass, method);
    }
    this.payloadType = payloadType(beanClass, method);
    this.bean = bean;
    this.invocable = invocable(bean, method);
    ReflectionUtils.makeAccessible(invocable);
  }

  Type payloadType() {
    return payloadType;
  }

  @Override
  public void handle(Delivery<Object> job) throws Exception {
    try {
      if (takesPayload && takesDelivery) {
        invocable.invoke(bean, job.payload(), job);
      } else {
        invocable.invoke(bean, takesPayload ? job.payload() : job);
      }
    } catch (InvocationTargetException e) {
      ReflectionUtils.rethrowException(e.getTargetException());
    }
  }

  // Otherwise the method would run on the proxy itself, whose fields are all null.
  private static void requireOverridable(Class<?> beanClass, Method method) {
    int modifiers = method.getModifiers();
    require(
        !Modifier.isPrivate(modifiers) && !Modifier.isFinal(modifiers),
        "it can't be private or final, since its bean is behind a proxy");
    require(
        Modifier.isPublic(modifiers)
            || Modifier.isProtected(modifiers)
            || method.getDeclaringClass().getPackageName().equals(beanClass.getPackageName()),
        "it must be public or protected, since its bean is behind a proxy in another package");
  }

  private static Method invocable(Object bean, Method method) {
    try {
      return AopUtils.selectInvocableMethod(method, bean.getClass());
    } catch (IllegalStateException e) {
      // The method of a generic interface, such as Consumer, matches only the compiler's bridge.
      return Arrays.stream(method.getDeclaringClass().getMethods())
          .filter(other -> BridgeMethodResolver.findBridgedMethod(other).equals(method))
          .map(
              bridge ->
                  ReflectionUtils.findMethod(
                      bean.getClass(), bridge.getName(), bridge.getParameterTypes()))
          .filter(Objects::nonNull)
          .findFirst()
          .orElseThrow(
              () ->
                  new IllegalArgumentException(
                      "it must be in one of its bean's interfaces, since the bean's proxy has only"
                          + " those; or set spring.aop.proxy-target-class=true",
                      e));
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

  private static void require(boolean condition, String rule) {
    if (!condition) {
      throw new IllegalArgumentException(rule);
    }
  }
}
