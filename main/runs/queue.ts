import { EventEmitter } from 'node:events';
import { basename } from 'node:path';
import { InputError } from '../../solver/errors.ts';
import type { InputFile, ParameterValue, RunEvent } from '../../solver/run/events.ts';
import { parameterValue, requireDeclared } from '../../solver/run/parameter-spec.ts';
import { readParameters } from '../../solver/run/script-syntax.ts';
import type { Archive } from '../archive/archive.ts';
import { readHeader } from './script-header.ts';
import { type Outcome, SolverProcess } from './solver-process.ts';

export interface RunRequest {
  path: string;
  text: string;
  settings: Record<string, ParameterValue>;
  storedFiles?: InputFile[];
}

/** Refuses bad settings before there is a run. The child checks what the text does not show. */
function checkSettings({ text, settings }: RunRequest): RunRequest['settings'] {
  const declared = Object.keys(settings).length > 0 ? readParameters(text) : undefined;
  if (declared?.complete)
    requireDeclared(
      settings,
      declared.parameters.map(({ name }) => name),
    );
  return Object.fromEntries(
    Object.entries(settings).map(([name, value]) => {
      const spec = declared?.parameters.find((parameter) => parameter.name === name);
      return [name, spec ? parameterValue(name, spec, value) : value];
    }),
  );
}

/** Runs scripts one after the other, since each uses all cores, and writes them to the archive. */
export class RunQueue extends EventEmitter<{
  changed: [run: number];
  event: [run: number, event: RunEvent];
  ended: [run: number];
}> {
  private readonly archive: Archive;
  private readonly waiting = new Map<number, RunRequest>();
  private current?: { run: number; process: SolverProcess };
  private isClosed = false;

  constructor(archive: Archive) {
    super();
    this.archive = archive;
  }

  get isBusy(): boolean {
    return this.current !== undefined;
  }

  submit(request: RunRequest): number {
    const { path, text } = request;
    const settings = checkSettings(request);
    const run = this.archive.create({
      title: readHeader(text).title || basename(path),
      path,
      script: text,
      settings,
    });
    this.waiting.set(run, { ...request, settings });
    this.emit('changed', run);
    this.startNext();
    return run;
  }

  stop(run: number): void {
    if (this.current?.run === run) this.current.process.stop();
    else if (this.waiting.delete(run)) this.end(run, { status: 'stopped' });
    else if (this.archive.active().some(({ id }) => id === run)) {
      throw new InputError(`Run ${run} belongs to another Lamella program. Stop it there.`);
    }
  }

  /** Kills the child. Closing the archive then marks what is unfinished as interrupted. */
  close(): void {
    this.isClosed = true;
    this.current?.process.kill();
  }

  private startNext(): void {
    const [next] = this.waiting;
    if (this.current || !next) return;
    const [run, { path, text, settings, storedFiles = [] }] = next;
    this.waiting.delete(run);
    this.archive.start(run);
    const process = new SolverProcess(
      { type: 'start', path, text, settings, storedFiles },
      (event) => {
        if (this.isClosed) return;
        this.archive.append(run, event);
        this.emit('event', run, event);
        this.emit('changed', run);
      },
    );
    this.current = { run, process };
    this.emit('changed', run);
    void process.outcome.then((outcome) => {
      if (this.isClosed) return;
      this.current = undefined;
      this.end(run, outcome);
      this.startNext();
    });
  }

  private end(run: number, { status, error }: Outcome): void {
    this.archive.end(run, status, error);
    this.emit('changed', run);
    this.emit('ended', run);
  }
}
