import type { ChildProcess } from 'node:child_process';
import { messageOf } from '../../solver/errors.ts';
import type { Checkpoint, RunEvent } from '../../solver/run/events.ts';
import type { EndMessage, StartMessage } from '../../solver/run/protocol.ts';
import { killChild, solverChild } from './children.ts';
import { childMessageSchema, describeIssue } from './messages.ts';

export type Outcome = Omit<EndMessage, 'type'>;

const MILLISECONDS_TO_STOP = 2000;
const MILLISECONDS_TO_DRAIN = 1000;
const MILLISECONDS_TO_COLLECT = 30;
const MOST_PRINTED_CHARACTERS = 1_000_000;
/** The last words of the watchdog, or of V8. */
const LACK_OF_MEMORY =
  /out of memory(, at its limit of \S+ GB)|FATAL ERROR.*out of memory|Fatal .*(?:out of memory|invalid size)/;

/** One solver child, from its start to its outcome. */
export class SolverProcess {
  readonly outcome: Promise<Outcome>;
  private readonly child: ChildProcess;
  private readonly onEvent: (event: RunEvent) => void;
  private readonly load?: (id: number) => Checkpoint;
  private readonly waiting: unknown[] = [];
  private timer?: NodeJS.Timeout;
  private known?: Outcome;
  private isStopping = false;
  private isOver = false;
  private printed = 0;
  private lackOfMemory?: string;

  constructor(
    start: StartMessage,
    onEvent: (event: RunEvent) => void,
    load?: (id: number) => Checkpoint,
  ) {
    this.load = load;
    this.onEvent = onEvent;
    const child = (this.child = solverChild());
    for (const stream of [child.stdout, child.stderr])
      stream?.setEncoding('utf8').on('data', (text: string) => this.print(text));
    child.on('message', (message) => this.collect(message));
    this.outcome = new Promise((resolve) => {
      const settle = (): void => {
        this.handleWaiting();
        this.known ??= this.explainExit();
        if (this.known.status !== 'finished') this.kill();
        this.isOver = true;
        resolve(this.known);
      };
      child.on('close', settle);
      // A program that the script started may hold the pipes open.
      child.on('exit', () => setTimeout(settle, MILLISECONDS_TO_DRAIN).unref());
      child.on('error', (error) => {
        if (child.pid !== undefined) return;
        this.fail(`The solver process could not be started: ${error.message}.`);
        settle();
      });
    });
    child.send(start);
  }

  /** Lets the child end its step, and kills it if that takes long. */
  stop(milliseconds = MILLISECONDS_TO_STOP): void {
    this.isStopping = true;
    if (this.child.connected) this.child.send({ type: 'stop' });
    setTimeout(() => this.kill(), milliseconds).unref();
  }

  kill(): void {
    // Later, the number may belong to another process.
    if (!this.isOver) killChild(this.child);
  }

  /**
   * After a step the child waits until all its output has been read. Storing a frame takes long, so
   * that is put off until the step's last message, and then runs beside the next step.
   */
  private collect(message: unknown): void {
    const type = (message as { type?: unknown } | null)?.type;
    this.waiting.push(message);
    if (type === 'frame' || type === 'checkpoint')
      this.timer ??= setTimeout(() => this.handleWaiting(), MILLISECONDS_TO_COLLECT);
    else if (!this.timer || type === 'progress' || type === 'end') this.handleWaiting();
  }

  private handleWaiting(): void {
    this.timer = void clearTimeout(this.timer);
    for (const message of this.waiting.splice(0)) this.receive(message);
  }

  private receive(raw: unknown): void {
    if (this.known) return;
    const { data, error } = childMessageSchema.safeParse(raw);
    if (error)
      this.fail(`The script gave an output that cannot be stored (${describeIssue(error)}).`);
    else if (data.type === 'end') this.known = { status: data.status, error: data.error };
    else if (data.type === 'fetch') this.answer(data.id);
    else this.record(data);
  }

  private answer(id: number): void {
    try {
      this.child.send({ type: 'fetched', checkpoint: this.load?.(id) });
    } catch (error) {
      this.fail(`The checkpoint could not be read. ${messageOf(error)}`);
    }
  }

  private print(text: string): void {
    const [found, limit = ''] = LACK_OF_MEMORY.exec(text) ?? [];
    if (found) this.lackOfMemory = `ran out of memory${limit}`;
    if (this.lackOfMemory || this.printed > MOST_PRINTED_CHARACTERS) return;
    if (text.trim()) this.record({ type: 'log', level: 'info', text: text.trimEnd() });
    if ((this.printed += text.length) > MOST_PRINTED_CHARACTERS)
      this.record({ type: 'log', level: 'warning', text: 'Later printed text is dropped.' });
  }

  private record(event: RunEvent): void {
    try {
      this.onEvent(event);
    } catch (error) {
      this.fail(`The run could not be written to the archive: ${messageOf(error)}.`);
    }
  }

  private fail(message: string): void {
    this.known ??= { status: 'failed', error: { message } };
    this.kill();
  }

  private explainExit(): Outcome {
    if (this.isStopping) return { status: 'stopped' };
    const { signalCode, exitCode } = this.child;
    let cause = `ended before the script did, with exit code ${exitCode}`;
    if (signalCode) cause = `was killed by ${signalCode}`;
    if (signalCode === 'SIGKILL') cause += ', by a user or for lack of memory';
    return {
      status: 'failed',
      error: {
        message: `The solver process ${this.lackOfMemory ?? cause}. Its finished steps are kept.`,
      },
    };
  }
}
