// BullMQ's side of the benchmark.
import { createRequire } from 'node:module';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { connection, lastOutcome, nanos, payload, serve, tally } from './common.js';

// The CommonJS build, which loads ioredis by itself.
const require = createRequire(import.meta.url);
const { Queue, QueueEvents, Worker } = require('bullmq');

const KEEP = { removeOnComplete: false };

const queues = new Map();
const pause = new Int32Array(new SharedArrayBuffer(4));
let consumer;

function queueNamed(name) {
  if (!queues.has(name)) {
    queues.set(name, new Queue(name, { connection, defaultJobOptions: { removeOnComplete: true } }));
  }
  return queues.get(name);
}

/** The queue of every request that names none. */
const queue = queueNamed('bench');

async function depth({ names = [queue.name] }) {
  const count = (name) => queueNamed(name).getJobCountByTypes('waiting', 'active', 'delayed', 'failed');
  return (await Promise.all(names.map(count))).reduce((sum, each) => sum + each);
}

/** A connected worker for each queue, not yet running. Each calls `work`, and notes the arrival. */
async function consume(request, work = (arrive) => arrive(), outcome = 'completed') {
  const { names = [queue.name], count, concurrency } = request;
  const arrivals = tally(request);
  const handler = async ({ data }) => work(() => arrivals.arrived(data), data);
  const workers = names.map((name) => new Worker(name, handler, { connection, concurrency, autorun: false }));
  const last = lastOutcome(workers, count, outcome);
  await Promise.all(workers.map((worker) => worker.waitUntilReady()));
  return {
    times: arrivals.times,
    start() {
      const start = nanos();
      workers.forEach((worker) => worker.run());
      return start;
    },
    async finish() {
      const end = await last;
      await Promise.all(workers.map((worker) => worker.close()));
      arrivals.verify();
      return end;
    },
  };
}

function returnPayload(arrive, data) {
  arrive();
  return data;
}

async function timeToFinish(run) {
  const start = run.start();
  return (await run.finish()) - start;
}

function failFromTheDepthOf(frames) {
  if (frames === 1) throw new Error('The database is down');
  failFromTheDepthOf(frames - 1);
}

await queue.waitUntilReady();
await serve({
  depth,

  version: () => `BullMQ ${require('bullmq/package.json').version} on Node.js ${process.versions.node}`,

  /** Deals the jobs out to the queues in turn. */
  async pushAll({ names = [queue.name], count, filler, batch, retryMillis, keep }) {
    const retry = retryMillis && { attempts: 2, backoff: { type: 'fixed', delay: retryMillis } };
    const opts = keep ? KEEP : retry;
    for (const [index, name] of names.entries()) {
      for (let id = index; id < count; ) {
        const jobs = [];
        for (; id < count && jobs.length < batch; id += names.length) {
          jobs.push({ name: 'job', data: payload(id, filler), opts });
        }
        await queueNamed(name).addBulk(jobs);
      }
    }
    return count;
  },

  async pushSingly({ count, filler, producers }) {
    let next = 0;
    const produce = async () => {
      while (next < count) await queue.add('job', payload(next++, filler));
    };
    await Promise.all(Array.from({ length: producers }, produce));
    return count;
  },

  drain: async (request) => timeToFinish(await consume(request)),

  async drainWithResults(request) {
    const time = await timeToFinish(await consume(request, returnPayload));
    const [newest] = await queue.getCompleted(0, 0);
    if (newest.returnvalue !== newest.data) throw new Error('A job does not have its result');
    return time;
  },

  async answer(request) {
    consumer = await consume(request, returnPayload);
    return consumer.start();
  },

  async pushAndAwait({ count, filler }) {
    const events = new QueueEvents(queue.name, { connection, lastEventId: '0' });
    await events.waitUntilReady();
    const times = [];
    for (let id = 0; id < count; id++) {
      const data = payload(id, filler);
      const start = nanos();
      const result = await (await queue.add('job', data, KEEP)).waitUntilFinished(events);
      times.push(nanos() - start);
      if (result !== data) throw new Error(`Job ${id} does not have its result`);
    }
    await events.close();
    return times;
  },

  /** Gives the time from the end of the first `untimed` handlers to the last acknowledgement. */
  async drainSteadily(request) {
    const { sleepMillis, untimed } = request;
    const run = await consume(request, sleepMillis ? (arrive) => setTimeout(sleepMillis).then(arrive) : undefined);
    run.start();
    const end = await run.finish();
    return end - run.times.sort()[untimed - 1];
  },

  async failAll(request) {
    Error.stackTraceLimit = request.frames;
    const fail = (arrive) => {
      arrive();
      failFromTheDepthOf(request.frames);
    };
    return timeToFinish(await consume(request, fail, 'failed'));
  },

  async listen(request) {
    consumer = await consume(request);
    return consumer.start();
  },

  async pace({ count, filler, leadNanos, intervalNanos, delayMillis }) {
    const first = nanos() + leadNanos;
    const adds = [];
    for (let id = 0; id < count; id++) {
      // A timer would be up to a millisecond late, and that would count against BullMQ.
      Atomics.wait(pause, 0, 0, Math.max(0, first + id * intervalNanos - nanos()) / 1e6);
      adds.push(queue.add('job', payload(id, filler), { delay: delayMillis }));
      await setImmediate();
    }
    await Promise.all(adds);
    return first;
  },

  async starts() {
    await consumer.finish();
    if ((await depth({})) > 0) throw new Error('Not every job was acknowledged');
    return Array.from(consumer.times);
  },
});
