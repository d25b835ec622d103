package dev.sluice.api.types;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.Codec;
import dev.sluice.api.CodecException;
import dev.sluice.api.internal.Checks;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The codec of a queue with many types of payload. It stores each as {@code
 * {"@type":"NAME","data":PAYLOAD}}. A stored name only chooses among the classes that were given
 * here, and never loads one. Immutable: each {@code with} method returns a copy.
 *
 * @param <T> what all the payloads are, such as a sealed interface or {@code Object}
 * @see HandlersByType
 */
public final class JobTypes<T> implements Codec<T> {
  private final Class<T> base;

  /** Each class's name, followed by its aliases. */
  private final Map<Class<?>, List<String>> names;

  private final Function<Class<?>, Codec<?>> codecFactory;
  private final @Nullable Class<?> untyped;
  private final Map<String, Class<?>> classes = new HashMap<>();
  private final Map<Class<?>, Codec<?>> codecs = new ConcurrentHashMap<>();

  private JobTypes(
      Class<T> base,
      Map<Class<?>, List<String>> names,
      Function<Class<?>, Codec<?>> codecFactory,
      @Nullable Class<?> untyped) {
    this.base = base;
    this.names = names;
    this.codecFactory = codecFactory;
    this.untyped = untyped;
    names.forEach((type, ofType) -> ofType.forEach(name -> reserve(name, type)));
  }

  /**
   * Starts with what {@link #with(Class)} adds for this class. For {@code Object} or an interface
   * that is not sealed, that is nothing.
   */
  public static <T> JobTypes<T> of(Class<T> base) {
    Map<Class<?>, List<String>> names = new LinkedHashMap<>();
    addWithSubclasses(requireNonNull(base, "base"), names);
    return new JobTypes<>(base, names, Codec::json, null);
  }

  /**
   * Adds a class, or all that a sealed one permits, unless they are here already. Each is named by
   * its {@link JobType}, or else by its simple name.
   *
   * @throws IllegalArgumentException if two classes would have one name
   */
  public JobTypes<T> with(Class<? extends T> type) {
    Map<Class<?>, List<String>> more = new LinkedHashMap<>(names);
    addWithSubclasses(requireNonNull(type, "type"), more);
    return new JobTypes<>(base, more, codecFactory, untyped);
  }

  /**
   * Adds a class under a name, which replaces any that it had.
   *
   * @param aliases other names that are read as this type
   * @throws IllegalArgumentException if another class has one of the names
   */
  public JobTypes<T> with(String name, Class<? extends T> type, String... aliases) {
    Map<Class<?>, List<String>> more = new LinkedHashMap<>(names);
    more.put(requireNonNull(type, "type"), checked(name, aliases));
    return new JobTypes<>(base, more, codecFactory, untyped);
  }

  /** Makes the codec of each class, when it is first needed. Default: {@link Codec#json(Class)}. */
  public JobTypes<T> withCodecs(Function<Class<?>, Codec<?>> factory) {
    return new JobTypes<>(base, names, requireNonNull(factory, "factory"), untyped);
  }

  /**
   * Reads a payload that names no type as this class, such as one from before the queue had types.
   * Default: it can't be decoded.
   */
  public JobTypes<T> withUntyped(Class<? extends T> type) {
    return new JobTypes<>(base, names, codecFactory, requireNonNull(type, "type"));
  }

  /** The classes by their names, without aliases, in the order that they were added. */
  public Map<String, Class<? extends T>> types() {
    Map<String, Class<? extends T>> types = new LinkedHashMap<>();
    names.forEach((type, ofType) -> types.put(ofType.get(0), type.asSubclass(base)));
    return Collections.unmodifiableMap(types);
  }

  @Override
  @SuppressWarnings("unchecked") // The payload is an instance of the codec's class.
  public byte[] encode(T payload) {
    Class<?> type = Supertypes.nearest(names.keySet(), payload);
    if (type == null) {
      throw new CodecException(
          "%s is not among the queue's job types %s: add it with JobTypes.with"
              .formatted(payload.getClass().getName(), types().keySet()));
    }
    byte[] data = ((Codec<T>) codecOf(type)).encode(payload);
    return Envelope.write(requireNonNull(names.get(type)).get(0), data);
  }

  /**
   * {@inheritDoc}
   *
   * @throws UnknownJobTypeException if no class has the stored name
   */
  @Override
  public T decode(byte[] bytes) {
    Envelope envelope = Envelope.read(bytes);
    if (envelope == null) {
      if (untyped == null) {
        throw new CodecException(
            "The payload names no job type: expected {\"@type\":\"NAME\",\"data\":...}");
      }
      return base.cast(codecOf(untyped).decode(bytes));
    }
    Class<?> type = classes.get(envelope.type);
    if (type == null) {
      throw new UnknownJobTypeException(envelope.type);
    }
    return base.cast(codecOf(type).decode(envelope.data));
  }

  @Override
  public boolean isRepeatable() {
    return names.keySet().stream().allMatch(type -> codecOf(type).isRepeatable());
  }

  /** The name that a class has unless it is given one. */
  static String nameOf(Class<?> type) {
    JobType annotation = type.getAnnotation(JobType.class);
    return annotation == null ? type.getSimpleName() : annotation.value();
  }

  private Codec<?> codecOf(Class<?> type) {
    Codec<?> codec = codecs.get(type);
    return codec != null ? codec : codecs.computeIfAbsent(type, codecFactory);
  }

  private void reserve(String name, Class<?> type) {
    Class<?> other = classes.put(name, type);
    if (other != null && other != type) {
      throw new IllegalArgumentException(
          "%s and %s both have the job type \"%s\": give one another name with @JobType"
              .formatted(other.getName(), type.getName(), name));
    }
  }

  private static void addWithSubclasses(Class<?> type, Map<Class<?>, List<String>> names) {
    // An enum whose constants have bodies is sealed, and may be abstract, but is one type.
    if (type.isSealed() && !type.isEnum()) {
      for (Class<?> permitted : type.getPermittedSubclasses()) {
        addWithSubclasses(permitted, names);
      }
    }
    if (type.isEnum() || (type != Object.class && !Modifier.isAbstract(type.getModifiers()))) {
      JobType annotation = type.getAnnotation(JobType.class);
      String[] aliases = annotation == null ? new String[0] : annotation.aliases();
      names.putIfAbsent(type, checked(nameOf(type), aliases));
    }
  }

  private static List<String> checked(String name, String[] aliases) {
    List<String> all = new ArrayList<>();
    all.add(name);
    Collections.addAll(all, aliases);
    for (String each : all) {
      if (Checks.label("A job type's name", each).contains("\"") || each.contains("\\")) {
        throw new IllegalArgumentException(
            "A job type's name can't hold a quote or a backslash, but is " + each);
      }
    }
    return all;
  }
}
