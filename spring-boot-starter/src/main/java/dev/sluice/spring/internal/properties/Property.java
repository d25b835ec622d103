package dev.sluice.spring.internal.properties;

import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;

/** Hands properties to Sluice's builders, and puts the property's name on what those refuse. */
public final class Property {
  private Property() {}

  /** Calls the setter if the property is set. */
  public static <V> void apply(String name, @Nullable V value, Function<V, Object> setter) {
    map(name, value, setter, name);
  }

  /** The function's result, or {@code otherwise} if the property is not set. */
  public static <V, R> R map(String name, @Nullable V value, Function<V, R> function, R otherwise) {
    return value == null || "".equals(value) ? otherwise : blame(name, () -> function.apply(value));
  }

  public static <R> R blame(String name, Supplier<R> use) {
    try {
      return use.get();
    } catch (IllegalArgumentException e) {
      throw wrong(name, String.valueOf(e.getMessage()));
    }
  }

  /** The bean that the property names. */
  public static <B> B bean(String name, String beanName, Class<B> type, BeanFactory beans) {
    if (!beans.containsBean(beanName) || !type.isInstance(beans.getBean(beanName))) {
      throw wrong(name, "There is no %s bean \"%s\"".formatted(type.getSimpleName(), beanName));
    }
    return beans.getBean(beanName, type);
  }

  // Spring Boot's own exception for this would print the value, and a URL can hold a password.
  public static IllegalStateException wrong(String name, String reason) {
    return new IllegalStateException("The property " + name + " is wrong. " + reason);
  }
}
