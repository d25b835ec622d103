package com.example.consumer;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.sluice.api.Codec;
import dev.sluice.core.Redis;
import dev.sluice.core.Worker;
import dev.sluice.reliable.ReliableQueue;
import java.util.concurrent.CompletableFuture;

/** Pushes a job, has a worker run it, and prints what came of it. */
public final class RunOneJob {
  /** The payload, which travels as JSON. */
  public record Greeting(String name) {}

  private RunOneJob() {}

  /** Takes the URL of a Redis. */
  public static void main(String[] arguments) throws Exception {
    try (Redis redis = Redis.connect(arguments[0])) {
      ReliableQueue<Greeting> greetings =
          ReliableQueue.open(redis, "greetings", Codec.json(Greeting.class));
      greetings.push(new Greeting("world"));
      CompletableFuture<Greeting> handled = new CompletableFuture<>();
      try (Worker worker = Worker.on(greetings).start(job -> handled.complete(job.payload()))) {
        System.out.println("Hello, " + handled.get(60, SECONDS).name());
      }
      System.out.println("Acknowledged: " + greetings.admin().stats().totals().acked());
    }
  }
}
