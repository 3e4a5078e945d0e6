import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { describeFileError, InputError, listNames } from '../../solver/errors.ts';
import { decodeText, toSingleByteText } from '../../solver/formats/text.ts';
import { readParameters } from '../../solver/run/script-syntax.ts';
import { Archive } from '../archive/archive.ts';
import type { RunRecord } from '../archive/records.ts';
import { archivePath } from '../installation.ts';
import { findExample, listExamples } from '../runs/examples.ts';
import { RunQueue, type RunRequest } from '../runs/queue.ts';
import { printRun } from './archive.ts';
import { type CommonOptions, parseSettings } from './options.ts';
import { answer, checkCells, columns, describeFailure, printError } from './printing.ts';
import { ProgressBar } from './progress-bar.ts';

function readScript(name: string): { path: string; text: string } {
  const path = resolve(name);
  try {
    if (/^[\w-]+$/.test(name) && !statSync(path, { throwIfNoEntry: false })?.isFile())
      return findExample(name);
    return { path, text: decodeText(toSingleByteText(readFileSync(path))) };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(describeFileError(name, error));
  }
}

/** Runs one script to its end. Ctrl-C stops it, and keeps its finished steps. */
async function execute(path: string, request: RunRequest, showsLog: boolean): Promise<RunRecord> {
  const archive = new Archive(path);
  const bar = new ProgressBar(showsLog);
  const queue = new RunQueue(archive).on('event', (_, event) => bar.update(event));
  let id = 0;
  const stop = (): void => queue.stop(id);
  const quit = (): void => {
    queue.close();
    archive.close();
    process.exit(1);
  };
  try {
    id = queue.submit(request);
    process.on('SIGINT', stop).on('SIGTERM', quit);
    await once(queue, 'ended');
    return archive.get(id);
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', quit);
    bar.clear();
    archive.close();
  }
}

const hasPassed = ({ status, checks }: RunRecord): boolean =>
  status === 'finished' && checks.every(({ passed }) => passed);

export async function run(
  script: string,
  options: CommonOptions & { set?: string[] },
): Promise<void> {
  const { path, text } = readScript(script);
  const settings = parseSettings(options.set ?? []);
  for (const { name, file } of options.set ? (readParameters(text)?.parameters ?? []) : []) {
    if (file && settings[name]) settings[name] = resolve(settings[name]);
  }
  const record = await execute(archivePath(options.archive), { path, text, settings }, true);
  printRun(record, options);
  process.exitCode = hasPassed(record) ? 0 : 1;
}

/** Runs each example once for each of its `@verify` tags, and leaves the user's archive alone. */
export async function verify(
  methods: string[],
  options: CommonOptions & { full?: boolean },
): Promise<void> {
  const examples = listExamples();
  const known = examples.map(({ method }) => method);
  const unknown = methods.find((method) => !known.includes(method));
  if (unknown !== undefined)
    throw new InputError(`There is no method '${unknown}'. The methods are ${listNames(known)}.`);
  const wanted = options.full ? ['verify', 'verify-full'] : ['verify'];
  const cases = examples
    .filter(({ method }) => methods.length === 0 || methods.includes(method))
    .flatMap((example) =>
      example.tags
        .filter(({ name }) => wanted.includes(name))
        .map((tag) => ({ example, variant: tag.text })),
    );

  const rows = [];
  for (const {
    example: { method, name: example, path, text },
    variant,
  } of cases) {
    printError(`Verifying ${example} ${variant}`.trim());
    const settings = parseSettings(variant.split(/\s+/).filter(Boolean));
    const record = await execute(':memory:', { path, text, settings }, false);
    const checks = record.checks.map((check) => ({
      ...check,
      name: variant ? `${check.name} (${variant})` : check.name,
    }));
    if (record.status !== 'finished') {
      const source = describeFailure(record) || `The run was ${record.status}.`;
      checks.push({
        name: 'the run finishes',
        value: 0,
        reference: 1,
        tolerance: 0,
        absolute: true,
        source,
        passed: false,
      });
    }
    rows.push(...checks.map((check) => ({ method, example, ...check })));
    if (record.status === 'stopped') break;
  }
  const passed = rows.filter((row) => row.passed).length;
  const table = columns(rows.map((row) => [row.example, ...checkCells(row)]));
  answer(options, rows, () => `${table}\n${passed} of ${rows.length} checks passed.`);
  process.exitCode = passed === rows.length ? 0 : 1;
}
