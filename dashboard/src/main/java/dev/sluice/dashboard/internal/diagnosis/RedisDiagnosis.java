package dev.sluice.dashboard.internal.diagnosis;

import dev.sluice.core.ServerInfo;
import dev.sluice.dashboard.internal.Words;
import java.util.ArrayList;
import java.util.List;

/** Says in words what is wrong with Redis itself. */
public final class RedisDiagnosis {
  private static final double NEARLY_FULL = 0.9;

  private RedisDiagnosis() {}

  /** The findings, the most urgent first. */
  public static List<Finding> of(ServerInfo redis) {
    List<Finding> findings = new ArrayList<>();
    if (redis.maxMemory() > 0 && redis.usedMemory() >= NEARLY_FULL * redis.maxMemory()) {
      String text =
          "Redis uses %s of its %s. At the limit it %s."
              .formatted(
                  Words.bytes(redis.usedMemory()),
                  Words.bytes(redis.maxMemory()),
                  redis.mayEvict() ? "drops keys" : "refuses pushes");
      findings.add(
          new Finding(
              Symptom.MEMORY, Health.CRITICAL, 0, text, "Add workers, or raise maxmemory."));
    }
    if (redis.mayEvict()) {
      String text =
          "Redis may evict keys when it is full, by the policy " + redis.evictionPolicy() + ".";
      findings.add(
          new Finding(
              Symptom.EVICTION, Health.WARNING, 0, text, "Set maxmemory-policy to noeviction."));
    }
    if (redis.detailed() && !redis.appendOnly()) {
      String text =
          "Redis keeps no append-only file, so a crash loses every change since its last snapshot.";
      findings.add(
          new Finding(Symptom.PERSISTENCE, Health.NOTICE, 0, text, "Set appendonly to yes."));
    }
    return findings;
  }
}
