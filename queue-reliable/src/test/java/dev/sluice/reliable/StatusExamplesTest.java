package dev.sluice.reliable;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.Codec;
import dev.sluice.api.Handler;
import dev.sluice.api.PushOptions;
import dev.sluice.api.Queue;
import dev.sluice.api.status.FinishedJob;
import dev.sluice.api.status.History;
import dev.sluice.api.status.JobState;
import dev.sluice.api.status.JobStatus;
import dev.sluice.api.status.Jobs;
import dev.sluice.core.Worker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The examples of the page on status and results. */
class StatusExamplesTest extends QueueFixture {
  record Report(int pages) {}

  private final List<Object> shown = new ArrayList<>();

  private void show(Object value) {
    shown.add(value);
  }

  private static Report render(String month) {
    return new Report(month.length());
  }

  @Test
  void aResultAndAWait() throws Exception {
    Queue<String> reports = queue;
    // docs:start result-handler
    Codec<Report> codec = Codec.json(Report.class);
    Handler<String> handler =
        Handler.returning(
            codec,
            job -> {
              job.progress(10, "Rendering");
              job.log("Month: " + job.payload());
              return render(job.payload());
            });
    // docs:end
    try (Worker worker = Worker.on(reports).start(handler)) {
      // docs:start result-await
      String id = reports.push("2030-01", PushOptions.defaults().toAwait()).id();
      JobStatus status = reports.await(id, Duration.ofSeconds(30));
      if (status.succeeded()) {
        show(status.result(codec).orElseThrow());
      }
      // docs:end
    }
    assertThat(shown).containsExactly(new Report(7));
  }

  @Test
  void history() {
    Queue<String> reports = queue;
    // docs:start history
    Jobs jobs = reports.admin().jobs();
    jobs.setHistory(History.keepFor(Duration.ofDays(1)));
    // docs:end
    reports.push("2030-01");
    drain();

    assertThat(jobs.finished(FinishedJob.matching("2030"), null, 10).jobs()).hasSize(1);
  }

  @Test
  void rulesForIds() {
    Queue<String> mail = queue;
    // docs:start id-rules
    PushOptions forUser = PushOptions.defaults().withId("welcome-42");
    mail.push("Welcome", forUser.withUniqueFor(Duration.ofDays(1)));

    PushOptions digest = PushOptions.defaults().withId("digest-42");
    mail.push("3 new replies", digest.withDebounce(Duration.ofMinutes(2), Duration.ofHours(1)));
    // docs:end

    assertThat(drain()).containsExactly("Welcome");
    assertThat(stateOf("digest-42")).isEqualTo(JobState.DELAYED);
  }
}
