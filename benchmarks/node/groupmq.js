// groupmq's side of the benchmark.
import { readFileSync } from 'node:fs';
import { Queue, Worker } from 'groupmq';
import { Redis } from 'ioredis';
import { connection, lastOutcome, nanos, payload, serve, tally } from './common.js';

const BATCH = 500;
const queue = new Queue({
  redis: new Redis(connection),
  namespace: 'bench',
  autoBatch: { size: BATCH, maxWaitMs: 1 },
});

await serve({
  version() {
    const manifest = readFileSync(new URL('node_modules/groupmq/package.json', import.meta.url));
    return `groupmq ${JSON.parse(manifest).version}`;
  },

  depth: async () =>
    (await queue.getWaitingCount()) + (await queue.getActiveCount()) + (await queue.getDelayedCount()),

  async pushAll({ count, filler, groups }) {
    for (let first = 0; first < count; first += BATCH) {
      const add = (_, i) => queue.add({ groupId: `g${(first + i) % groups}`, data: payload(first + i, filler) });
      await Promise.all(Array.from({ length: Math.min(BATCH, count - first) }, add));
    }
    return count;
  },

  async drain(request) {
    const arrivals = tally(request);
    const start = nanos();
    // Its worker starts as soon as it is made.
    const worker = new Worker({
      queue,
      concurrency: request.concurrency,
      handler: async ({ data }) => arrivals.arrived(data),
    });
    const end = await lastOutcome([worker], request.count);
    await worker.close();
    arrivals.verify();
    return end - start;
  },
});
