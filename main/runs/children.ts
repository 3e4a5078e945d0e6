import { type ChildProcess, fork } from 'node:child_process';
import { killGroup, killWithDescendants } from '../../solver/run/process-group.ts';

/** Starts a child that ends when this process does, with pipes for what it prints. */
export function startChild(entry: string, cwd?: string): ChildProcess {
  return fork(entry, [String(process.pid)], {
    cwd,
    detached: process.platform !== 'win32',
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    execArgv: [],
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
