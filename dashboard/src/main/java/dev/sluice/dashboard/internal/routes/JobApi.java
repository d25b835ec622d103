package dev.sluice.dashboard.internal.routes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.sluice.api.NotFoundException;
import dev.sluice.api.admin.QueueAdmin;
import dev.sluice.api.status.JobOutcome;
import dev.sluice.api.status.JobState;
import dev.sluice.api.status.JobStatus;
import dev.sluice.dashboard.internal.Durations;
import dev.sluice.dashboard.internal.Services;
import dev.sluice.dashboard.internal.StatusJson;
import dev.sluice.dashboard.internal.Words;
import dev.sluice.dashboard.internal.items.Items;
import dev.sluice.dashboard.internal.web.Body;
import dev.sluice.dashboard.internal.web.HttpError;
import dev.sluice.dashboard.internal.web.Request;
import dev.sluice.dashboard.internal.web.Router;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The API's routes that follow one job by its id. */
final class JobApi {
  private static final Duration DEFAULT_WAIT = Duration.ofSeconds(30);
  // A caller that has gone is noticed only when its wait ends.
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

  private record Awaited(@JsonUnwrapped StatusJson status, boolean timedOut) {}

  private record Cancelled(long changed, String message, StatusJson status) {}

  private final Services services;

  JobApi(Services services) {
    this.services = services;
  }

  void addTo(Router router) {
    String queue = "/api/queues/{name}/";
    router.json(queue + "status", List.of("id"), request -> StatusJson.of(status(request)));
    router.api(queue + "result", List.of("id"), this::downloadResult);
    // A wait marks its job to be kept, and no GET may change a queue.
    router.post(queue + "await", this::await);
    router.post(queue + "cancel", this::cancel);
    router.post(queue + "release-id", this::releaseId);
  }

  private JobStatus status(Request request) {
    return services.jobs().status(services.admin(request), request.required("id"));
  }

  private void downloadResult(Request request) {
    JobStatus status = status(request);
    byte[] result =
        status
            .resultBytes()
            .orElseThrow(
                () ->
                    new NotFoundException(
                        "Job \"%s\" has no result. Its state is %s"
                            .formatted(status.id(), status.state().label())));
    request.attachment(status.id() + "-result.bin", "application/octet-stream");
    request.http().result(result);
  }

  private void await(Request request) throws IOException {
    Body body = request.body("id", "timeout");
    String id = body.required("id");
    Duration timeout = body.duration("timeout").orElse(DEFAULT_WAIT);
    if (timeout.compareTo(LONGEST_WAIT) > 0) {
      throw HttpError.badRequest(
          "\"timeout\" can be at most "
              + Durations.format(LONGEST_WAIT)
              + ". To wait longer, ask again");
    }
    QueueAdmin admin = services.admin(request);
    request.jsonLater(
        admin.jobs().awaitAsync(id, timeout),
        (status, error) -> afterWait(admin, id, status, error));
  }

  private Awaited afterWait(
      QueueAdmin admin, String id, @Nullable JobStatus ended, @Nullable Throwable error) {
    if (error instanceof TimeoutException) {
      return new Awaited(StatusJson.of(services.jobs().status(admin, id)), true);
    }
    if (error != null) {
      throw error instanceof RuntimeException known ? known : new IllegalStateException(error);
    }
    return new Awaited(
        StatusJson.of(services.jobs().redact(admin.name(), requireNonNull(ended))), false);
  }

  private void cancel(Request request) throws IOException {
    String id = request.body("id").required("id");
    QueueAdmin admin = services.admin(request);
    JobStatus before = admin.jobs().status(id);
    if (before.state() == JobState.UNKNOWN) {
      throw Items.missing(admin, id);
    }
    JobStatus after = admin.jobs().cancel(id);
    boolean stopped =
        before.state() != JobState.FINISHED
            && after.outcome().equals(Optional.of(JobOutcome.CANCELLED));
    String job = "job " + id + Words.inQueue(admin.name());
    String message;
    if (after.cancelRequested()) {
      message = "Asked the running " + job + " to stop";
    } else if (stopped) {
      message = "Cancelled " + job;
    } else {
      message =
          "Left "
              + job
              + " alone: it "
              + (after.state() == JobState.DEAD ? "is dead" : "has already ended");
    }
    services.record(request, "cancel", message);
    request.json(
        new Cancelled(
            stopped || after.cancelRequested() ? 1 : 0,
            message,
            StatusJson.of(services.jobs().redact(admin.name(), after))));
  }

  private void releaseId(Request request) throws IOException {
    String id = request.body("id").required("id");
    boolean released = services.admin(request).jobs().releaseId(id);
    services.doneInQueue(
        request,
        "release-id",
        released ? 1 : 0,
        released ? "Released the id " + id : "There was no lasting id " + id);
  }
}
