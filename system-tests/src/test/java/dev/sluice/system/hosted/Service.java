package dev.sluice.system.hosted;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A hosted service, as the rules that its documentation states. All need TLS and a password. */
public enum Service {
  ELASTICACHE_SERVERLESS(
      Rule.CLUSTER, Rule.SCRIPTS_NEED_A_KEY, Rule.AT_MOST_3999_WORDS, Rule.NO_WAIT),
  MEMORYDB(Rule.CLUSTER),
  AZURE_OSS(Rule.CLUSTER, Rule.ANNOUNCES_IP_ADDRESSES),
  /** Azure's Enterprise policy is the same product. */
  REDIS_CLOUD(Rule.SHARDS_BEHIND_ONE_ADDRESS, Rule.NO_INFO_IN_SCRIPTS, Rule.NO_WAIT),
  MEMORYSTORE(Rule.REACHED_BY_IP_ADDRESS),
  HEROKU(Rule.UNVERIFIABLE_CERTIFICATE);

  enum Rule {
    CLUSTER,
    SHARDS_BEHIND_ONE_ADDRESS,
    SCRIPTS_NEED_A_KEY,
    AT_MOST_3999_WORDS,
    NO_WAIT,
    NO_INFO_IN_SCRIPTS,
    ANNOUNCES_IP_ADDRESSES,
    REACHED_BY_IP_ADDRESS,
    UNVERIFIABLE_CERTIFICATE
  }

  private static final Set<String> NEVER_OFFERED = Set.of("CONFIG", "DEBUG", "REPLICAOF");
  private static final Pattern CALLS_INFO = Pattern.compile("(?i)redis\\.p?call\\(['\"]info");

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<Rule> rules;

  Service(Rule... rules) {
    this.rules = Set.of(rules);
  }

  /**
   * The services that the contract runs through.
   *
   * @param choice "all", or names with commas between. Without it, the two that restrict commands.
   */
  public static List<Service> forContract(@Nullable String choice) {
    if (choice == null) {
      return List.of(ELASTICACHE_SERVERLESS, REDIS_CLOUD);
    }
    return choice.equals("all")
        ? List.of(values())
        : Stream.of(choice.split(",")).map(Service::valueOf).toList();
  }

  boolean has(Rule rule) {
    return rules.contains(rule);
  }

  /** The error with which the service answers a request, if it has one. */
  Optional<String> refusal(List<String> words) {
    String command = words.get(0).toUpperCase(Locale.ROOT);
    if (NEVER_OFFERED.contains(command)
        || (command.equals("WAIT") && has(Rule.NO_WAIT))
        || (command.equals("CLUSTER") && !has(Rule.CLUSTER))) {
      return Optional.of("ERR unknown command '" + command + "'");
    }
    if (words.size() > 3999 && has(Rule.AT_MOST_3999_WORDS)) {
      return Optional.of("ERR too many arguments");
    }
    if (command.startsWith("EVAL") && words.get(2).equals("0") && has(Rule.SCRIPTS_NEED_A_KEY)) {
      return Optional.of("ERR Lua scripts without any input keys are not supported");
    }
    if (command.equals("EVAL")
        && has(Rule.NO_INFO_IN_SCRIPTS)
        && CALLS_INFO.matcher(words.get(1)).find()) {
      return Optional.of("ERR This Redis command is not allowed from script");
    }
    return Optional.empty();
  }
}
