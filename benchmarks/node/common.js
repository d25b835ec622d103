// What the drivers share: numbered payloads, the clock, and the line protocol of the Java side.
import { createInterface } from 'node:readline';

const ID_DIGITS = 10;

export const connection = { host: '127.0.0.1', port: Number(process.argv[2]) };

/** The same clock in every process of this machine. */
export const nanos = () => Number(process.hrtime.bigint());

export const payload = (id, filler) => String(id).padStart(ID_DIGITS, '0') + filler;

/** Notes when each job arrives, and refuses one that comes twice or has changed. */
export function tally({ count, filler }) {
  const times = new Float64Array(count);
  return {
    times,
    arrived(data) {
      const id = Number(data.slice(0, ID_DIGITS));
      if (times[id] !== 0 || data.length !== ID_DIGITS + filler.length) {
        throw new Error(`Job ${id} came twice, or changed`);
      }
      times[id] = nanos();
    },
    verify() {
      if (times.includes(0)) throw new Error('Not every job was done');
    },
  };
}

/** The time at which the workers report the last of so many outcomes. Any other outcome is an error. */
export function lastOutcome(workers, count, expected = 'completed') {
  return new Promise((resolve, reject) => {
    let left = count;
    for (const worker of workers) {
      worker.on(expected, () => --left === 0 && resolve(nanos()));
      worker.on(expected === 'completed' ? 'failed' : 'completed', (job, error) =>
        reject(error ?? new Error(`Job ${job.id} has not ${expected}`)),
      );
      worker.on('error', reject);
    }
  });
}

/** Reads one JSON request a line, and answers each with a line, until the input ends. */
export async function serve(requests) {
  for await (const line of createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    console.log(JSON.stringify(await requests[request.call](request)));
  }
  process.exit(0);
}
