import { EventEmitter } from 'node:events';
import { availableParallelism } from 'node:os';
import { InputError, messageOf } from '../../solver/errors.ts';
import type { Checkpoint, RunEvent } from '../../solver/run/events.ts';
import type { Archive } from '../archive/archive.ts';
import { isActive } from '../archive/records.ts';
import { VERSION } from '../installation.ts';
import { requestOf } from './requests.ts';
import { type Outcome, SolverProcess } from './solver-process.ts';

/** Does queued runs one after the other, since each uses all cores, and writes them to the archive. */
export class RunQueue extends EventEmitter<{
  changed: [run: number];
  event: [run: number, event: RunEvent];
  ended: [run: number];
  idle: [];
}> {
  private readonly archive: Archive;
  private readonly waiting = new Set<number>();
  private current?: { run: number; process: SolverProcess };
  private isClosed = false;

  constructor(archive: Archive) {
    super();
    this.archive = archive;
  }

  get isBusy(): boolean {
    return this.current !== undefined;
  }

  /** Takes runs that this program has created or reopened. */
  add(runs: readonly number[]): void {
    for (const run of runs) this.waiting.add(run);
    this.emit('changed', runs[0]);
    this.startNext();
  }

  resume(run: number): void {
    this.archive.reopen(run);
    this.add([run]);
  }

  stop(run: number): void {
    if (this.current?.run === run) this.current.process.stop();
    else if (this.waiting.delete(run)) this.end(run, { status: 'stopped' });
    else if (isActive(this.archive.get(run)))
      throw new InputError(`Run ${run} belongs to another Lamella program. Stop it there.`);
  }

  stopAll(): void {
    for (const run of [...this.waiting]) this.stop(run);
    this.current?.process.stop();
  }

  /** Kills the child. Closing the archive then marks what is unfinished as interrupted. */
  close(): void {
    this.isClosed = true;
    this.current?.process.kill();
  }

  private startNext(): void {
    const [run] = this.waiting;
    if (this.current) return;
    if (run === undefined) return void setImmediate(() => this.emit('idle'));
    this.waiting.delete(run);
    const started = Date.now();
    const finish = (outcome: Outcome): void => {
      if (this.isClosed) return;
      this.current = undefined;
      this.end(run, outcome, (Date.now() - started) / 1000);
      this.startNext();
    };
    try {
      this.current = { run, process: this.launch(run) };
      void this.current.process.outcome.then(finish);
      this.emit('changed', run);
    } catch (error) {
      setImmediate(finish, {
        status: 'failed',
        error: { message: `The run could not start: ${messageOf(error)}` },
      });
    }
  }

  private launch(run: number): SolverProcess {
    const { archive } = this;
    const request = requestOf(archive, run);
    const checkpoints = archive.events
      .ofType(run, 'checkpoint')
      .map(({ id, event }) => ({ id, solve: event.solve }));
    archive.update(run, { status: 'running', version: VERSION });
    // Other programs may be solving too.
    const threads = Math.ceil(availableParallelism() / archive.catalogue.solvingCount());
    return new SolverProcess(
      { type: 'start', ...request, checkpoints, threads },
      (event) => {
        if (this.isClosed) return;
        archive.append(run, event);
        this.emit('event', run, event);
        this.emit('changed', run);
      },
      (id) => archive.events.load(id) as Checkpoint,
    );
  }

  private end(run: number, { status, error }: Outcome, seconds?: number): void {
    this.archive.end(run, status, error, seconds);
    this.emit('changed', run);
    this.emit('ended', run);
  }
}
