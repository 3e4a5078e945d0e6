import type { ChildProcess } from 'node:child_process';
import { InputError } from '../../solver/errors.ts';
import type { Input, Output } from '../api/contract.ts';
import { GEOMETRY_ENTRY } from '../installation.ts';
import { killChild, startChild } from '../runs/children.ts';
import type { JobReply, JobRequest } from './child.ts';
import type { JobName } from './jobs.ts';

/** Gives each job a process, so that none can stall or crash the application. */
export class GeometryWorkers {
  private readonly busy = new Map<ChildProcess, () => void>();
  /** Started ahead, since loading its code takes longer than most jobs. */
  private spare?: ChildProcess;

  run<Name extends JobName>(name: Name, input: Input<Name>, root: string): Promise<Output<Name>> {
    const child = this.spare?.connected ? this.spare : this.start();
    this.spare = this.start();
    return new Promise<Output<Name>>((resolve, reject) => {
      const fail = (message: string): void => reject(new InputError(message));
      this.busy.set(child, () => fail('The work was cancelled.'));
      child.on('message', (reply: JobReply) =>
        'error' in reply ? fail(reply.error) : resolve(reply.value as Output<Name>),
      );
      child.on('error', (error) => fail(`The meshing process failed: ${error.message}.`));
      child.on('close', () =>
        fail('The meshing process ended early, probably for lack of memory.'),
      );
      child.send({ name, input, root } satisfies JobRequest);
    }).finally(() => {
      this.busy.delete(child);
      killChild(child);
    });
  }

  cancel(): void {
    for (const cancel of this.busy.values()) cancel();
  }

  close(): void {
    for (const child of [...this.busy.keys(), this.spare]) if (child) killChild(child);
  }

  private start(): ChildProcess {
    const child = startChild(GEOMETRY_ENTRY).on('error', () => undefined);
    for (const stream of [child.stdout, child.stderr]) stream?.resume();
    return child;
  }
}
