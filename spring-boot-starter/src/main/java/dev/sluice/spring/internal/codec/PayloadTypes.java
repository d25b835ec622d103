package dev.sluice.spring.internal.codec;

import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.Arrays;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/** Finds the payload's type in a signature. */
public final class PayloadTypes {
  private PayloadTypes() {}

  /** The declared type, with the variables that the bean's class binds filled in. */
  public static Type of(ResolvableType declared) {
    if (declared.resolve() == null || declared.getType() instanceof WildcardType) {
      throw new IllegalArgumentException("it must name the payload's type");
    }
    return filledIn(declared).getType();
  }

  private static ResolvableType filledIn(ResolvableType type) {
    Class<?> raw = ClassUtils.resolvePrimitiveIfNecessary(type.toClass());
    return type.hasGenerics() && !(type.getType() instanceof Class<?>)
        ? ResolvableType.forClassWithGenerics(
            raw,
            Arrays.stream(type.getGenerics())
                .map(PayloadTypes::filledIn)
                .toArray(ResolvableType[]::new))
        : ResolvableType.forClass(raw);
  }
}
