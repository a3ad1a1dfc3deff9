// BullMQ on the benchmark's workload, answering the commands that Contender.java describes.
// A step is one job.updateData, which is how a BullMQ job checkpoints.
import { createInterface } from 'node:readline';
import { Queue, Worker } from 'bullmq';
import Redis from 'ioredis';

const BATCH = 500;
const RETAINED = 10_000;
const WORKFLOWS = 20;
const CONCURRENCY = 10;
const CALLERS = 32;
const pad = 'x'.repeat(80);

let queues = [];
let workers = [];
let shared;
let onCompleted = () => {};

function completions(count) {
  let left = count;
  return new Promise((resolve) => {
    onCompleted = () => {
      left -= 1;
      if (left === 0) resolve();
    };
  });
}

async function open(name, connection, steps, concurrency) {
  const queue = new Queue(name, { connection, defaultJobOptions: { removeOnComplete: { count: RETAINED } } });
  const handler = async (job) => {
    for (let step = 0; step < steps; step++) {
      await job.updateData({ ...job.data, [`s${step}`]: { n: step, pad } });
    }
    return { ok: true };
  };
  const worker = new Worker(name, handler, { connection, concurrency });
  worker.on('completed', () => onCompleted());
  queues.push(queue);
  workers.push(worker);
  await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);
}

const add = (n) => queues[n % queues.length].add('run', { n, pad });

const commands = {
  async open(port, steps, concurrency) {
    await open('bench', { host: '127.0.0.1', port }, steps, concurrency);
    return [];
  },

  // On this load BullMQ is fastest when its queues and workers share one connection.
  async openService(port) {
    shared = new Redis({ host: '127.0.0.1', port, maxRetriesPerRequest: null });
    for (let n = 0; n < WORKFLOWS; n++) await open(`w${n}`, shared, 3, CONCURRENCY);
    return [];
  },

  async spread(runs) {
    const done = completions(runs);
    const began = performance.now();
    let next = 0;
    const caller = async () => {
      while (next < runs) await add(next++);
    };
    await Promise.all([done, ...Array.from({ length: CALLERS }, caller)]);
    return [(runs * 1000) / (performance.now() - began)];
  },

  async throughput(runs) {
    const done = completions(runs);
    const began = performance.now();
    for (let first = 0; first < runs; first += BATCH) {
      const length = Math.min(BATCH, runs - first);
      await queues[0].addBulk(Array.from({ length }, (_, i) => ({ name: 'run', data: { n: first + i, pad } })));
    }
    await done;
    return [(runs * 1000) / (performance.now() - began)];
  },

  async lone(runs) {
    const millis = [];
    for (let n = 0; n < runs; n++) {
      const done = completions(1);
      const began = performance.now();
      await add(n);
      await done;
      millis.push(performance.now() - began);
    }
    millis.sort((a, b) => a - b);
    return [0.5, 0.99].map((quantile) => millis[Math.floor(quantile * runs)]);
  },

  async close() {
    await Promise.all([...workers, ...queues].map((each) => each.close()));
    [workers, queues] = [[], []];
    return [];
  },

  async closeService() {
    await commands.close();
    shared.disconnect();
    return [];
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const [label, name, ...numbers] = line.split(' ');
  console.log([label, ...(await commands[name](...numbers.map(Number)))].join(' '));
}
