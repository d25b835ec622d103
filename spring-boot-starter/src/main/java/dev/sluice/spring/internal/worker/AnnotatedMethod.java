package dev.sluice.spring.internal.worker;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;

/** A bean's method that has an annotation. */
public record AnnotatedMethod<A extends Annotation>(
    String beanName, Class<?> beanClass, Method method, A annotation) {
  private static final Logger LOG = LoggerFactory.getLogger(AnnotatedMethod.class);

  /** Finds them in all beans, and makes those beans, lazy ones too. */
  public static <A extends Annotation> List<AnnotatedMethod<A>> findAll(
      ConfigurableListableBeanFactory beans, Class<A> annotation) {
    return declaredIn(beans, beans.getBeanNamesForType(Object.class), annotation)
        .map(AnnotatedMethod::beanName)
        .distinct()
        .flatMap(
            name ->
                in(name, AopProxyUtils.ultimateTargetClass(beans.getBean(name)), annotation)
                    .stream())
        .toList();
  }

  /** Finds them by the beans' declared classes, and makes no bean. */
  static <A extends Annotation> Stream<AnnotatedMethod<A>> declaredIn(
      ConfigurableListableBeanFactory beans, String[] beanNames, Class<A> annotation) {
    return Stream.of(beanNames)
        .flatMap(
            name ->
                Stream.ofNullable(AutoProxyUtils.determineTargetClass(beans, name))
                    .flatMap(type -> in(name, type, annotation).stream()));
  }

  /** The class and the method's name. */
  public String label() {
    return beanClass.getName() + "." + method.getName();
  }

  /** The method, ready to be called on its bean. */
  public BeanMethod bind(BeanFactory beans) {
    return new BeanMethod(beans.getBean(beanName), beanClass, method);
  }

  /** Takes a step, and puts the method's name on what that refuses. */
  public <R> R blame(Supplier<R> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw wrong(String.valueOf(e.getMessage()));
    }
  }

  /** The error that stops the start. */
  public IllegalStateException wrong(String reason) {
    return new IllegalStateException(
        "@%s on %s is wrong: %s"
            .formatted(annotation.annotationType().getSimpleName(), label(), reason));
  }

  private static <A extends Annotation> List<AnnotatedMethod<A>> in(
      String beanName, Class<?> type, Class<A> annotation) {
    Class<?> own = ClassUtils.getUserClass(type);
    // Reflecting on Spring's own classes is slow, and can fail on their optional dependencies.
    if (ScopedProxyUtils.isScopedTarget(beanName)
        || own.getName().startsWith("org.springframework.")
        || own.getName().startsWith("java.")) {
      return List.of();
    }
    try {
      MethodIntrospector.MetadataLookup<A> lookup =
          method -> AnnotatedElementUtils.findMergedAnnotation(method, annotation);
      return MethodIntrospector.selectMethods(own, lookup).entrySet().stream()
          .map(each -> new AnnotatedMethod<>(beanName, own, each.getKey(), each.getValue()))
          .sorted(Comparator.comparing(AnnotatedMethod::label))
          .toList();
    } catch (IllegalStateException e) {
      LOG.debug("Can't look for {} in {}, whose methods name a missing class", annotation, own, e);
      return List.of();
    }
  }
}
