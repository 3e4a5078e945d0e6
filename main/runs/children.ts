import { type ChildProcess, fork } from 'node:child_process';
import { killGroup, killWithDescendants } from '../../solver/run/process-group.ts';
import { CHILD_ENTRY } from '../installation.ts';

/** By then the next run of a queue has started, and the window has drawn the last one's end. */
const MILLISECONDS_TO_REFILL = 500;

/** Starts a child that ends when this process does, with pipes for what it prints. */
export function startChild(entry: string): ChildProcess {
  return fork(entry, [String(process.pid)], {
    detached: process.platform !== 'win32',
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    // V8 counts large arrays against a small first limit, and would collect everything in each step.
    execArgv: ['--initial-old-space-size=96'],
    serialization: 'advanced',
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
  });
}

/** Ends a child and the programs that it started, also if it has died before them. */
export function killChild({ pid, exitCode, signalCode }: ChildProcess): void {
  if (pid === undefined) return;
  if (exitCode === null && signalCode === null) killWithDescendants(pid);
  else killGroup(pid);
}

let early: ChildProcess | undefined;
let [keepers, working] = [0, 0];

function refill(): void {
  // If it cannot start, the run starts another, and reports why that fails.
  if (keepers > 0 && working === 0 && !early?.connected)
    early = startChild(CHILD_ENTRY).on('error', () => undefined);
}

/** A solver child: the one that was started early, if it still waits, or a new one. */
export function solverChild(): ChildProcess {
  const child = early?.connected ? early : startChild(CHILD_ENTRY);
  early = undefined;
  working++;
  return child.once('close', () => {
    working--;
    setTimeout(refill, MILLISECONDS_TO_REFILL).unref();
  });
}

/** While none works, lets a solver child wait with the models loaded. Returns a function that ends this. */
export function keepSolverReady(): () => void {
  keepers++;
  refill();
  return () => {
    if (--keepers === 0 && early) early = void killChild(early);
  };
}
