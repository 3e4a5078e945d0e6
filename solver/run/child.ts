// Entry of the solver child process. It runs one script and ends.
import { existsSync } from 'node:fs';
import { enableCompileCache } from 'node:module';
import { dirname, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { format } from 'node:util';
import { InputError } from '../errors.ts';
import { prepareThreads, threadLimit } from '../linalg/wasm/team.ts';
import { diagnose } from './diagnose.ts';
import type { Checkpoint, RunEvent } from './events.ts';
import { endWithParent } from './lifetime.ts';
import { outputs } from './outputs.ts';
import { requireDeclared } from './parameter-spec.ts';
import type { ChildMessage, EndMessage, ParentMessage, StartMessage } from './protocol.ts';
import { loadLibrary, runScript, type Sources } from './script-loader.ts';

const MOST_LOG_LINES = 20_000;
const LONGEST_LOG_LINE = 20_000;
const MOST_LOG_CHARACTERS = 5_000_000;
/** Each takes memory, and a small solve has no work for more. */
const MOST_WAITING_THREADS = 4;

class Stopped extends Error {}

const sources: Sources = new Map();
const declared: string[] = [];
let delivered: Promise<unknown> = Promise.resolve();
const logged = { lines: 0, characters: 0, isFull: false };
let [hasStarted, isStopping, hasEnded] = [false, false, false];

function send(message: ChildMessage): void {
  delivered = new Promise((done) => process.send?.(message, done));
}

function emit(event: RunEvent): void {
  if (event.type === 'parameters') declared.push(...Object.keys(event.values));
  if (event.type !== 'log') return send(event);
  if (logged.isFull) return;
  const text = event.text.slice(0, LONGEST_LOG_LINE);
  logged.isFull =
    ++logged.lines >= MOST_LOG_LINES || (logged.characters += text.length) > MOST_LOG_CHARACTERS;
  if (!logged.isFull) send({ ...event, text });
  else send({ ...event, level: 'warning', text: 'The log is full; later lines are dropped.' });
}

async function flush(): Promise<void> {
  await delivered;
  await setImmediate();
  if (isStopping) throw new Stopped();
}

async function end(status: EndMessage['status'], thrown?: unknown): Promise<void> {
  if (hasEnded) return;
  hasEnded = true;
  send({
    type: 'end',
    status,
    error: status === 'failed' ? await diagnose(thrown, sources) : undefined,
  });
  await delivered;
  process.exit(0);
}

const endWith = (thrown: unknown): void =>
  void end(thrown instanceof Stopped ? 'stopped' : 'failed', thrown);

let receive: (checkpoint: Checkpoint) => void;

async function fetchCheckpoint(id: number): Promise<Checkpoint> {
  await flush();
  process.channel?.ref();
  send({ type: 'fetch', id });
  return new Promise<Checkpoint>((resolve) => (receive = resolve)).finally(() =>
    process.channel?.unref(),
  );
}

function finish(): void {
  if (isStopping) return void end('stopped');
  if (outputs.isCatchingUp)
    return endWith(
      new InputError(
        'The script has ended before its last checkpoint. It must do the same each time that it runs.',
      ),
    );
  if (outputs.takeStart())
    outputs.warn('The script solves nothing, so the state to start from is not used.');
  void end('finished');
}

async function run({
  path,
  text,
  settings,
  start,
  isPreview,
  ...message
}: StartMessage): Promise<void> {
  hasStarted = true;
  const folder = dirname(path);
  if (existsSync(folder)) process.chdir(folder);
  if (message.threads) process.env.LAMELLA_THREADS ||= String(message.threads);
  outputs.connect({
    emit,
    flush,
    records: true,
    folder,
    settings,
    start,
    storedFiles: new Map(
      message.storedFiles.map((file) => [resolve(folder, file.path), file.bytes]),
    ),
    checkpoints: message.checkpoints?.map(({ id, solve }) => ({
      solve,
      load: () => fetchCheckpoint(id),
    })),
    endPreview: isPreview ? () => end('finished') : undefined,
  });
  console.log = console.info = (...values: unknown[]) => outputs.log(format(...values));
  console.warn = console.error = (...values: unknown[]) => outputs.warn(format(...values));

  // The run lasts until nothing is pending, which includes a solve that was not awaited.
  let hasReturned = false;
  process.channel?.unref();
  process.once('beforeExit', () => {
    if (hasReturned) finish();
    else endWith(new InputError('The script waits for a promise that never settles.'));
  });
  await runScript(path, text, sources);
  if (!message.checkpoints?.length) requireDeclared(settings, declared);
  hasReturned = true;
}

/** A child that was started ahead of its script uses the time. */
async function getReady(): Promise<void> {
  await loadLibrary();
  await setImmediate();
  if (!hasStarted) prepareThreads(Math.min(threadLimit(), MOST_WAITING_THREADS));
}

// Compiling the models would take longer than a small solve.
enableCompileCache();
// A formula's mistake can lie deep below the script's own frame.
Error.stackTraceLimit = 2000;
endWithParent();
process.on('uncaughtException', endWith).on('unhandledRejection', endWith);
// On Windows, Ctrl-C reaches the child too. The parent decides what it means.
process.on('SIGINT', () => undefined);
process.on('message', (message: ParentMessage) => {
  if (message.type === 'stop') isStopping = true;
  else if (message.type === 'fetched') receive(message.checkpoint);
  else run(message).catch(endWith);
});
getReady().catch(endWith);
