import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from 'node:worker_threads';
import { memory } from './heap.ts';

/** One of the threads that run a task together. */
export interface Thread {
  readonly index: number;
  readonly count: number;
  /** Returns once every thread has called it. */
  barrier(): void;
  /** Waits until another thread has changed `flags[index]` from `value`. */
  waitWhile(flags: Int32Array, index: number, value: number): void;
}

export const SOLO: Thread = { index: 0, count: 1, barrier: () => {}, waitWhile: () => {} };

// Slots of the control block, a cache line apart.
const [ARRIVED, GENERATION, FAILED, FIRST_MAILBOX] = [0, 16, 32, 48];
const [CORES, MOST_THREADS] = [availableParallelism(), 256];
const SPINS_BEFORE_SLEEP = 30_000;

export interface WorkerSetup {
  lamellaMemory: WebAssembly.Memory;
  control: Int32Array;
  port: MessagePort;
  index: number;
}

interface Order {
  name: string;
  input: never;
  count: number;
  /** The size of the memory, as the main thread sees it. */
  bytes: number;
  /** The URL of the module that defines the task. */
  source?: string;
}

class PeerFailure extends Error {}

function teamThread(control: Int32Array, index: number, count: number): Thread {
  const waitWhile = (flags: Int32Array, slot: number, value: number): void => {
    for (let spins = 0; Atomics.load(flags, slot) === value; spins++) {
      if (spins < SPINS_BEFORE_SLEEP) continue;
      if (Atomics.load(control, FAILED)) throw new PeerFailure();
      Atomics.wait(flags, slot, value, 100);
    }
  };
  const barrier = (): void => {
    const generation = Atomics.load(control, GENERATION);
    if (Atomics.add(control, ARRIVED, 1) < count - 1) {
      waitWhile(control, GENERATION, generation);
      return;
    }
    Atomics.store(control, ARRIVED, 0);
    Atomics.add(control, GENERATION, 1);
    Atomics.notify(control, GENERATION);
  };
  return { index, count, barrier, waitWhile };
}

const tasks = new Map<string, (input: never, thread: Thread) => void>();

/** The number of threads a solve may use: `LAMELLA_THREADS`, or else the machine's. */
export function threadLimit(): number {
  const requested = Number(process.env.LAMELLA_THREADS);
  const isGiven = Number.isInteger(requested) && requested >= 1;
  return Math.min(isGiven ? requested : CORES, MOST_THREADS);
}

/** How many threads repay their overhead on a job of this many multiplications. */
export function threadsFor(work: number): number {
  return Math.max(1, Math.min(threadLimit(), Math.floor(work / 250_000)));
}

class Team {
  private readonly control = new Int32Array(
    new SharedArrayBuffer(4 * (FIRST_MAILBOX + MOST_THREADS)),
  );
  private readonly members: { worker: Worker; port: MessagePort }[] = [];

  run(order: Order, work: (thread: Thread) => void): void {
    this.enlarge(order.count);
    for (let index = 1; index < order.count; index++) {
      // A worker that cannot load would otherwise leave the first barrier waiting for ever.
      if (Atomics.wait(this.control, FIRST_MAILBOX + index, 0, 60_000) === 'timed-out')
        throw new Error('A solver thread did not start. Set LAMELLA_THREADS=1 to run without.');
      this.members[index - 1].port.postMessage(order);
      Atomics.add(this.control, FIRST_MAILBOX + index, 1);
      Atomics.notify(this.control, FIRST_MAILBOX + index);
    }
    const thread = teamThread(this.control, 0, order.count);
    work(thread);
    thread.barrier();
  }

  enlarge(count: number): void {
    while (this.members.length < count - 1) this.recruit();
  }

  /** Ends the workers after a failure, and returns the error that one of them reported. */
  disband(): unknown {
    Atomics.store(this.control, FAILED, 1);
    const reports = this.members.map(({ port }) => receiveMessageOnPort(port)?.message as unknown);
    for (const { worker } of this.members) void worker.terminate();
    return reports.find(Boolean);
  }

  private recruit(): void {
    const { port1, port2 } = new MessageChannel();
    const workerData: WorkerSetup = {
      lamellaMemory: memory,
      control: this.control,
      port: port2,
      index: this.members.length + 1,
    };
    const entry = new URL(`../worker${extname(import.meta.url)}`, import.meta.url);
    const worker = new Worker(entry, { workerData, transferList: [port2], execArgv: [] });
    worker.unref();
    this.members.push({ worker, port: port1 });
  }
}

let team: Team | undefined;

/** Lets threads start while this one is still preparing their first task. */
export const prepareThreads = (count: number): void => (team ??= new Team()).enlarge(count);

/**
 * Defines work that several threads do at once. Arrays in its input must lie on the shared heap.
 * Unless `linalg/worker.ts` imports the module that defines it, give its `import.meta.url` as `source`.
 */
export function defineTask<Input>(
  name: string,
  task: (input: Input, thread: Thread) => void,
  source?: string,
): (input: Input, threads: number) => void {
  tasks.set(name, task);
  return (input, count) => {
    if (count === 1) return task(input, SOLO);
    team ??= new Team();
    try {
      const order = { name, input: input as never, count, bytes: memory.buffer.byteLength, source };
      team.run(order, (thread) => task(input, thread));
    } catch (error) {
      const reported = team.disband();
      team = undefined;
      throw error instanceof PeerFailure ? reported : error;
    }
  };
}

/** The life of a worker: wait for an order, do its share, and wait again. */
export function serveTasks({ control, port, index }: WorkerSetup): void {
  const mailbox = FIRST_MAILBOX + index;
  Atomics.store(control, mailbox, 1);
  Atomics.notify(control, mailbox);
  try {
    for (let served = 1, knownBytes = 0; ; served++) {
      for (let spins = 0; Atomics.load(control, mailbox) === served; spins++) {
        if (spins > SPINS_BEFORE_SLEEP) Atomics.wait(control, mailbox, served);
      }
      const { name, input, count, bytes, source } = receiveMessageOnPort(port)?.message as Order;
      if (source && !tasks.has(name)) createRequire(source)(fileURLToPath(source));
      const task = tasks.get(name);
      if (!task) throw new Error(`The worker does not import the task '${name}'.`);
      // Brings this thread's view of the memory up to date after the main thread grew it.
      if (bytes !== knownBytes) memory.grow(0);
      knownBytes = bytes;
      const thread = teamThread(control, index, count);
      task(input, thread);
      thread.barrier();
    }
  } catch (error) {
    if (!(error instanceof PeerFailure)) port.postMessage(error);
    Atomics.store(control, FAILED, 1);
  }
}

/** The part `[start, end)` of `length` items that falls to a thread. */
export function shareOf(length: number, { index, count }: Thread): [number, number] {
  return [Math.floor((length * index) / count), Math.floor((length * (index + 1)) / count)];
}
