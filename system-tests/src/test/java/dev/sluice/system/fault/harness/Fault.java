package dev.sluice.system.fault.harness;

import static dev.sluice.system.fault.Fixtures.eventually;

import dev.sluice.core.internal.Threads;
import dev.sluice.system.ChildJvm;
import dev.sluice.system.fault.FaultProxy;
import dev.sluice.testkit.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** What the harness does to a running system. Each returns once the fault itself is over. */
enum Fault {
  KILL_WORKER,
  /** Stopped for longer than its lease, then resumed. */
  FREEZE_WORKER,
  /** SIGTERM, as in a deployment. */
  STOP_WORKER,
  /** SIGTERM for each worker in turn, while jobs run that outlast the grace period. */
  ROLLING_DEPLOY,
  KILL_PRODUCER,
  /** Redis runs a request through each proxy, and the reply is lost. */
  DROP_REPLIES,
  /**
   * A request through each proxy reaches Redis only after its sender has given up and repeated it.
   */
  DELIVER_LATE,
  /** One proxy's connections go silent without closing. */
  SILENCE_CONNECTIONS,
  /** No process reaches Redis for longer than the lease and every timeout. */
  OUTAGE,
  /** One server answers nobody for longer than the lease, and than a Cluster waits for a node. */
  FREEZE_REDIS,
  /** SIGKILL for one server, and a restart from its append-only file. */
  KILL_REDIS,
  FLUSH_SCRIPTS;

  /** A fault's surroundings, with one victim of each sort chosen from the seed. */
  record Scene(
      Servers servers,
      RollingDeploys deploys,
      RedisServer node,
      FaultProxy proxy,
      Member worker,
      Member producer) {}

  private static final Duration PAST_THE_NODE_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration PAST_THE_LEASE = Node.LEASE.multipliedBy(3).dividedBy(2);

  void inject(Scene scene) {
    ChildJvm worker = scene.worker().process();
    switch (this) {
      case KILL_WORKER -> {
        worker.kill();
        scene.worker().start();
      }
      case FREEZE_WORKER -> {
        worker.freeze();
        Threads.sleep(PAST_THE_LEASE);
        worker.resume();
      }
      case STOP_WORKER -> {
        scene.worker().stop();
        scene.worker().start();
      }
      case ROLLING_DEPLOY -> scene.deploys().deploy();
      case KILL_PRODUCER -> {
        scene.producer().process().kill();
        scene.producer().start();
      }
      case DROP_REPLIES -> springTraps(scene, proxy -> proxy.dropReply(FaultProxy.ANY_WRITE));
      case DELIVER_LATE ->
          springTraps(scene, proxy -> proxy.deliverLate(FaultProxy.ANY_WRITE, Node.TIMEOUT));
      case SILENCE_CONNECTIONS -> scene.proxy().silenceOpenConnections();
      case OUTAGE -> {
        scene.servers().proxies().forEach(FaultProxy::refuse);
        Threads.sleep(PAST_THE_LEASE);
        scene.servers().proxies().forEach(FaultProxy::heal);
      }
      case FREEZE_REDIS -> scene.servers().freeze(scene.node(), PAST_THE_NODE_TIMEOUT);
      case KILL_REDIS -> scene.servers().killAndRestart(scene.node());
      case FLUSH_SCRIPTS -> scene.node().command("SCRIPT", "FLUSH");
    }
  }

  /** Waits for the first to spring, so that the fault has surely happened. The rest stay armed. */
  private static void springTraps(Scene scene, Function<FaultProxy, CompletableFuture<Void>> arm) {
    List<CompletableFuture<Void>> traps = scene.servers().proxies().stream().map(arm).toList();
    eventually().until(() -> traps.stream().anyMatch(CompletableFuture::isDone));
  }
}
