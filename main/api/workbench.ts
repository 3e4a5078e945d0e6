import { InputError, messageOf } from '../../solver/errors.ts';
import { Archive } from '../archive/archive.ts';
import { keepSolverReady } from '../runs/children.ts';
import { describeIssue } from '../runs/messages.ts';
import { Previewer } from '../runs/preview.ts';
import { RunQueue } from '../runs/queue.ts';
import { ClusterWatcher } from '../runs/slurm/watcher.ts';
import { Workers } from '../workers/workers.ts';
import { INPUTS, type Method, type Notice, type Reply, requestSchema } from './contract.ts';
import { Folder } from './folder.ts';
import { HANDLERS, type Services } from './handlers.ts';

const MILLISECONDS_BETWEEN_NOTICES = 60;
const MILLISECONDS_BETWEEN_POLLS = 700;

export interface WorkbenchOptions {
  folder: string;
  archive: string;
  /** Lets the user choose another folder, and opens it. */
  chooseFolder?: () => Promise<void>;
  /** Starts runs sooner, for the memory of one idle process. */
  keepsSolverReady?: boolean;
}

/** The application behind the contract. A host only carries its messages. */
export class Workbench implements Services {
  readonly archive: Archive;
  readonly queue: RunQueue;
  readonly workers = new Workers();
  readonly clusters: ClusterWatcher;
  readonly previewer = new Previewer();
  folder: Folder;
  readonly chooseFolder?: () => Promise<void>;
  private readonly listeners = new Set<(reply: Reply) => void>();
  private readonly pending = new Set<Notice>();
  private readonly poll: NodeJS.Timeout;
  private readonly releaseSolver?: () => void;

  constructor({ folder, archive, chooseFolder, keepsSolverReady }: WorkbenchOptions) {
    this.folder = this.watched(folder);
    this.archive = new Archive(archive);
    this.queue = new RunQueue(this.archive).on('changed', () => this.notify('runs'));
    this.clusters = new ClusterWatcher(this.archive, () => this.notify('runs'));
    this.chooseFolder = chooseFolder;
    this.releaseSolver = keepsSolverReady ? keepSolverReady() : undefined;
    // Runs that the command line starts appear in the window too.
    let seen = this.archive.foreignChanges;
    this.poll = setInterval(() => {
      if (this.archive.markInterrupted() || this.archive.foreignChanges !== seen)
        this.notify('runs');
      seen = this.archive.foreignChanges;
    }, MILLISECONDS_BETWEEN_POLLS).unref();
  }

  openFolder(path: string): void {
    const opened = this.watched(path);
    this.folder.close();
    this.folder = opened;
    this.notify('workspace');
  }

  /** Returns a function that ends the subscription. */
  subscribe(listener: (reply: Reply) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  notify(notice: Notice): void {
    if (this.pending.has(notice)) return;
    this.pending.add(notice);
    setTimeout(() => {
      this.pending.delete(notice);
      for (const listener of this.listeners) listener({ notice });
    }, MILLISECONDS_BETWEEN_NOTICES).unref();
  }

  /** Answers a request. What is no request at all gets no answer. */
  async answer(message: unknown): Promise<Reply | undefined> {
    const request = requestSchema.safeParse(message).data;
    if (!request) return undefined;
    const { id, method } = request;
    try {
      if (!Object.hasOwn(INPUTS, method)) throw new InputError(`There is no method '${method}'.`);
      const { data, error } = INPUTS[method as Method].safeParse(request.input);
      if (error) throw new InputError(`Bad input to ${method}, ${describeIssue(error)}.`);
      return { id, value: await HANDLERS[method as Method](data as never, this) };
    } catch (error) {
      if (!(error instanceof InputError)) console.error(error);
      return { id, error: messageOf(error) };
    }
  }

  close(): void {
    clearInterval(this.poll);
    this.listeners.clear();
    this.releaseSolver?.();
    this.queue.close();
    this.workers.close();
    this.clusters.close();
    this.previewer.cancel();
    this.folder.close();
    this.archive.close();
  }

  private watched(path: string): Folder {
    return new Folder(path, () => this.notify('files'));
  }
}
