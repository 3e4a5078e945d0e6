import type { ChildProcess } from 'node:child_process';
import { InputError } from '../../solver/errors.ts';
import { WORKER_ENTRY } from '../installation.ts';
import { killChild, startChild } from '../runs/children.ts';
import type { JobReply, JobRequest } from './child.ts';

const IDLE_MILLISECONDS = 120_000;

/** Gives each job a process, so that none can stall or crash the application. */
export class Workers {
  private readonly busy = new Map<ChildProcess, { name: string; cancel(): void }>();
  /** One is kept for a while, since loading its code takes longer than most jobs. */
  private idle?: { child: ChildProcess; timer: NodeJS.Timeout };

  run(request: JobRequest): Promise<unknown> {
    const kept = this.takeIdle();
    const child = kept?.connected ? kept : this.start();
    let isSound = false;
    return new Promise((resolve, reject) => {
      const fail = (message: string): void => reject(new InputError(message));
      this.busy.set(child, { name: request.name, cancel: () => fail('The work was cancelled.') });
      child.removeAllListeners('message').removeAllListeners('exit');
      child.on('message', (reply: JobReply) => {
        isSound = true;
        if ('error' in reply) fail(reply.error);
        else resolve(reply.value);
      });
      child.on('exit', () => fail('The working process ended early, probably for lack of memory.'));
      child.send(
        request,
        (error) => error && fail(`The working process failed: ${error.message}.`),
      );
    }).finally(() => {
      this.busy.delete(child);
      if (!isSound || this.idle) killChild(child);
      else
        this.idle = { child, timer: setTimeout(() => this.dropIdle(), IDLE_MILLISECONDS).unref() };
    });
  }

  /** Cancels the jobs whose method's name passes a test. */
  cancel(pattern: RegExp): void {
    for (const { name, cancel } of this.busy.values()) if (pattern.test(name)) cancel();
  }

  close(): void {
    for (const child of this.busy.keys()) killChild(child);
    this.dropIdle();
  }

  private takeIdle(): ChildProcess | undefined {
    const { child, timer } = this.idle ?? {};
    clearTimeout(timer);
    this.idle = undefined;
    return child;
  }

  private dropIdle(): void {
    const child = this.takeIdle();
    if (child?.connected) killChild(child);
  }

  private start(): ChildProcess {
    const child = startChild(WORKER_ENTRY).on('error', () => undefined);
    for (const stream of [child.stdout, child.stderr]) stream?.resume();
    return child;
  }
}
