package dev.sluice.spring.internal.codec;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.sluice.api.Codec;
import dev.sluice.api.internal.json.JsonCodec;
import dev.sluice.api.internal.json.Mappers;
import java.lang.reflect.Type;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/** Chooses the codec for a type of payload, as {@code QueueFactory} describes. */
public final class Codecs {
  private static final boolean HAS_JACKSON_3 =
      ClassUtils.isPresent("tools.jackson.databind.json.JsonMapper", Codecs.class.getClassLoader());

  private final BeanFactory beans;
  private volatile @Nullable Function<Type, Codec<?>> json;

  public Codecs(BeanFactory beans) {
    this.beans = beans;
  }

  /** The codec of the type itself, which stores no job type's name. */
  public Codec<?> of(Type type) {
    Codec<?> own = beanFor(type);
    if (own != null) {
      return own;
    }
    if (type.equals(String.class)) {
      return Codec.string();
    }
    if (type.equals(byte[].class)) {
      return Codec.bytes();
    }
    // Copying a mapper is slow, so the copy is kept. Two threads may each make one, harmlessly.
    Function<Type, Codec<?>> codecs = json;
    if (codecs == null) {
      codecs = findJson();
      json = codecs;
    }
    return codecs.apply(type);
  }

  @Nullable Codec<?> beanFor(Type type) {
    ResolvableType wanted =
        ResolvableType.forClassWithGenerics(Codec.class, ResolvableType.forType(type));
    return beans.<Codec<?>>getBeanProvider(wanted).getIfAvailable();
  }

  private Function<Type, Codec<?>> findJson() {
    Function<Type, Codec<?>> jackson3 = HAS_JACKSON_3 ? Jackson3Codecs.ifMapperIn(beans) : null;
    if (jackson3 != null) {
      return jackson3;
    }
    ObjectMapper own = beans.getBeanProvider(ObjectMapper.class).getIfAvailable();
    ObjectMapper mapper = own == null ? Mappers.DEFAULT : Mappers.forPayloads(own);
    return type -> new JsonCodec<>(mapper, type);
  }
}
