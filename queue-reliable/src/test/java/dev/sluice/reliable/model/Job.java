package dev.sluice.reliable.model;

import dev.sluice.api.PushOptions;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/** A job of the {@link Model}, which is equal only to itself. */
final class Job {
  final String id;
  final String payload;
  final int priority;
  final String group;
  final boolean front;

  /** Orders the jobs that wait for their time. A due time comes after every debounce. */
  final Duration delay;

  final List<String> log = new ArrayList<>();
  boolean waitsForItsTime;
  int failures;
  int lostLeases;
  boolean cancelRequested;
  String result;

  /** What was last pushed with a debounce while this job ran. */
  Job nextRun;

  Job(String id, String payload, PushOptions options) {
    this.id = id;
    this.payload = payload;
    this.priority = options.priority();
    this.group = options.group().orElse(null);
    this.front = options.isFront();
    this.delay = options.debounce().orElse(ChronoUnit.FOREVER.getDuration());
    this.waitsForItsTime = options.dueAt().isPresent() || options.debounce().isPresent();
  }
}
