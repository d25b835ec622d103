package dev.sluice.spring;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.Currency;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.core.ResolvableType;

/** The types that people put in jobs, with values that are the same for the same seed. */
final class RandomPayloads {
  record Kind(ResolvableType type, Supplier<?> values) {
    Kind in(Class<?> container, UnaryOperator<Object> wrap) {
      return new Kind(
          ResolvableType.forClassWithGenerics(container, type), () -> wrap.apply(values.get()));
    }

    Kind asKey() {
      return new Kind(
          ResolvableType.forClassWithGenerics(Map.class, type, ResolvableType.forClass(Long.class)),
          () -> Map.of(values.get(), 1L));
    }
  }

  public record Box<T>(T value) {}

  @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME)
  @JsonSubTypes(@JsonSubTypes.Type(Paid.class))
  public interface Event {}

  public record Paid(BigDecimal amount, Map<String, Object> details) implements Event {}

  private static final List<String> ZONES = ZoneId.getAvailableZoneIds().stream().sorted().toList();

  private final Random random;

  RandomPayloads(long seed) {
    this.random = new Random(seed);
  }

  /** Each plain type as a field, in an {@code Optional} and as a map's key; then the others. */
  List<Kind> kinds() {
    List<Kind> kinds = new ArrayList<>();
    for (Kind plain : Stream.concat(times().stream(), scalars().stream()).toList()) {
      kinds.add(plain.in(Box.class, Box::new));
      kinds.add(plain.in(Optional.class, Optional::of).in(Box.class, Box::new));
      kinds.add(plain.asKey());
    }
    structures().forEach(kind -> kinds.add(kind.in(Box.class, Box::new)));
    return kinds;
  }

  @SuppressWarnings("JavaUtilDate") // People still put it in jobs.
  private List<Kind> times() {
    return List.of(
        kind(Instant.class, () -> pick(instant(), instant(), Instant.MIN, Instant.MAX)),
        kind(ZonedDateTime.class, this::zoned),
        kind(OffsetDateTime.class, () -> pick(instant().atOffset(offset()), OffsetDateTime.MAX)),
        kind(OffsetTime.class, () -> zoned().toOffsetDateTime().toOffsetTime()),
        kind(LocalDateTime.class, () -> pick(zoned().toLocalDateTime(), LocalDateTime.MIN)),
        kind(LocalDate.class, () -> pick(zoned().toLocalDate(), LocalDate.MIN, LocalDate.MAX)),
        kind(LocalTime.class, () -> pick(zoned().toLocalTime(), LocalTime.MIDNIGHT)),
        kind(Year.class, () -> Year.of(year())),
        kind(YearMonth.class, () -> YearMonth.of(year(), random.nextInt(1, 13))),
        kind(MonthDay.class, () -> pick(MonthDay.from(zoned()), MonthDay.of(2, 29))),
        kind(Month.class, () -> pick(Month.values())),
        kind(DayOfWeek.class, () -> pick(DayOfWeek.values())),
        kind(Duration.class, this::duration),
        kind(Period.class, () -> Period.of(random.nextInt(), random.nextInt(-20, 20), 0)),
        kind(ZoneId.class, this::zone),
        kind(ZoneOffset.class, this::offset),
        kind(Date.class, () -> Date.from(instant())));
  }

  private List<Kind> scalars() {
    return List.of(
        kind(String.class, this::text),
        kind(Character.class, () -> pick('a', '\0', ' ', '"', 'é')),
        kind(Boolean.class, random::nextBoolean),
        kind(Byte.class, () -> (byte) random.nextInt()),
        kind(Long.class, () -> pick(random.nextLong(), 0L, Long.MIN_VALUE)),
        kind(Double.class, () -> pick(finite(), -0.0, Double.NaN, Double.NEGATIVE_INFINITY)),
        kind(Float.class, () -> pick(Float.intBitsToFloat(random.nextInt()), Float.NaN)),
        kind(BigInteger.class, this::bigInteger),
        kind(BigDecimal.class, this::decimal),
        kind(UUID.class, () -> new UUID(random.nextLong(), random.nextLong())),
        kind(URI.class, () -> URI.create("https://example.com/a%20b?c=" + random.nextInt())),
        kind(Locale.class, () -> Locale.forLanguageTag(pick("de-CH", "en", "zh-Hant-TW", ""))),
        kind(Currency.class, () -> Currency.getInstance(pick("EUR", "JPY"))));
  }

  private List<Kind> structures() {
    return List.of(
        kind(byte[].class, () -> bigInteger().toByteArray()),
        kind(double[].class, () -> new double[] {finite(), Double.NaN}),
        kind(OptionalLong.class, () -> pick(OptionalLong.empty(), OptionalLong.of(1))),
        kind(OptionalDouble.class, () -> pick(OptionalDouble.empty(), OptionalDouble.of(finite()))),
        kind(Number.class, () -> pick(finite(), longDecimal())),
        kind(Object.class, () -> untyped(3)),
        kind(Event.class, () -> new Paid(decimal(), untypedMap(2))),
        kind(new ParameterizedTypeReference<Optional<String>>() {}, Optional::empty),
        kind(new ParameterizedTypeReference<Map<String, Object>>() {}, () -> untypedMap(3)),
        kind(
            new ParameterizedTypeReference<Map<UUID, List<Box<Set<ZonedDateTime>>>>>() {},
            () -> Map.of(new UUID(1, 2), List.of(new Box<>(Set.of(zoned()))))));
  }

  private static <T> Kind kind(Class<T> type, Supplier<T> values) {
    return new Kind(ResolvableType.forClass(type), values);
  }

  private static <T> Kind kind(ParameterizedTypeReference<T> type, Supplier<T> values) {
    return new Kind(ResolvableType.forType(type), values);
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private int year() {
    return pick(random.nextInt(1900, 2100), random.nextInt(-20_000, 20_000), 5);
  }

  private Instant instant() {
    return Instant.ofEpochSecond(
        random.nextLong(-4_000_000_000L, 8_000_000_000L), pick(0, random.nextInt(1_000_000_000)));
  }

  private Duration duration() {
    return Duration.ofSeconds(
        pick(random.nextLong(), random.nextLong(-2, 2)), pick(0, random.nextInt(1_000_000_000)));
  }

  private ZoneOffset offset() {
    return ZoneOffset.ofTotalSeconds(pick(0, 19_800, random.nextInt(-64_800, 64_800)));
  }

  private ZoneId zone() {
    return pick(
        ZoneId.of(ZONES.get(random.nextInt(ZONES.size()))),
        ZoneId.of(pick("Europe/Berlin", "UTC", "GMT", "UTC+01:00")),
        offset());
  }

  /** One in two is just after a change of the clocks, where a local time may happen twice. */
  private ZonedDateTime zoned() {
    ZonedDateTime time = instant().atZone(zone());
    ZoneOffsetTransition change = time.getZone().getRules().nextTransition(time.toInstant());
    return change == null ? time : pick(time, change.getInstant().atZone(time.getZone()));
  }

  private double finite() {
    double any = Double.longBitsToDouble(random.nextLong());
    return Double.isFinite(any)
        ? pick(any, random.nextDouble(), 19.9, Double.parseDouble("2e23"))
        : 0;
  }

  private BigInteger bigInteger() {
    return new BigInteger(pick(8, 70, 5000), random).multiply(BigInteger.valueOf(pick(1, -1)));
  }

  private BigDecimal decimal() {
    return pick(new BigDecimal(bigInteger(), random.nextInt(-400, 400)), new BigDecimal("19.90"));
  }

  /** Too many digits for a double. */
  private BigDecimal longDecimal() {
    return new BigDecimal(new BigInteger(90, random).setBit(90).setBit(0), random.nextInt(1, 400));
  }

  private String text() {
    return pick("", " ", "null", "NaN", "a.b", "\"\\\n\0", "größe 😀", "@type", "k".repeat(60_000));
  }

  private Map<String, Object> untypedMap(int depth) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (int i = random.nextInt(4); i > 0; i--) {
      map.put(text(), untyped(depth - 1));
    }
    return map;
  }

  /** A value of the class that JSON gives back where no type is declared. */
  private Object untyped(int depth) {
    return switch (random.nextInt(depth > 0 ? 8 : 6)) {
      case 0 -> text();
      case 1 -> random.nextInt();
      case 2 -> random.nextLong(1L << 40, Long.MAX_VALUE);
      case 3 -> bigInteger().abs().setBit(64);
      case 4 -> finite();
      case 5 -> longDecimal();
      case 6 -> List.of(untyped(depth - 1), true);
      default -> untypedMap(depth);
    };
  }
}
