/** The commands that start runs. */
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../solver/errors.ts';
import { readPlainFile } from '../../solver/formats/disk.ts';
import { textOf } from '../../solver/formats/text.ts';
import { readParameters } from '../../solver/run/script-syntax.ts';
import type { Archive } from '../archive/archive.ts';
import { type RunSummary, runsTable } from '../archive/records.ts';
import { findExample } from '../runs/examples.ts';
import { RunQueue } from '../runs/queue.ts';
import { createRuns, finalState, requestOf, type RunRequest } from '../runs/requests.ts';
import { type Axis, axisValues } from '../runs/sweep-axes.ts';
import { runNumber, withArchive } from './lookup.ts';
import { type CommonOptions, parseSettings } from './options.ts';
import { answer, columns, describeFailure, precise, printError, printRun } from './printing.ts';
import { ProgressBar } from './progress-bar.ts';

export interface RunOptions extends CommonOptions {
  set?: string[];
  over?: string[];
  from?: string;
  /** The login node, or true for this machine. */
  slurm?: string | true;
  sbatch?: string;
  clusterFolder?: string;
  clusterCommand?: string;
  wait?: boolean;
}

function readScript(name: string): { path: string; text: string } {
  const path = resolve(name);
  const isExample = /^[\w-]+$/.test(name) && !statSync(path, { throwIfNoEntry: false })?.isFile();
  return isExample ? findExample(name) : { path, text: textOf(readPlainFile(name)) };
}

/** Does runs to their end. Ctrl-C stops them, and keeps their finished steps. */
export async function execute(
  archive: Archive,
  runs: readonly number[],
  showsLog: boolean,
): Promise<void> {
  const bar = new ProgressBar(showsLog);
  const queue = new RunQueue(archive).on('event', (_, event) => bar.update(event));
  queue.on('ended', (run) => {
    bar.clear();
    if (runs.length > 1)
      printError(
        `Run ${run}, ${runs.indexOf(run) + 1} of ${runs.length}: ${archive.get(run).status}`,
      );
  });
  const stop = (): void => queue.stopAll();
  const quit = (): void => {
    queue.close();
    archive.close();
    process.exit(1);
  };
  process.on('SIGINT', stop).on('SIGTERM', quit);
  queue.add(runs);
  await once(queue, 'idle');
  process.off('SIGINT', stop).off('SIGTERM', quit);
}

const hasPassed = ({ status, checks }: RunSummary): boolean =>
  status === 'finished' && checks.every(({ passed }) => passed);

function printSweep(archive: Archive, id: number, options: CommonOptions): void {
  const sweep = archive.catalogue.sweep(id);
  const rows = runsTable(sweep.runs, sweep.axes).map((row) =>
    row.map((cell) => (typeof cell === 'number' ? precise(cell) : (cell ?? ''))),
  );
  answer(options, sweep, () => `Sweep ${id}\n${columns(rows)}`);
  for (const run of sweep.runs)
    if (run.error) printError(`Run ${run.id}: ${describeFailure(archive.get(run.id))}`);
}

/** A path that is set on the command line counts from the current folder. */
function withSettings(
  request: RunRequest,
  options: RunOptions,
): { request: RunRequest; axes: Axis[] } {
  const given = parseSettings(options.set);
  const axes = (options.over ?? [])
    .flatMap((text) => Object.entries(parseSettings([text], '--over')))
    .map(([name, values]) => ({ name, values }));
  for (const { name, file } of options.set || options.over
    ? (readParameters(request.text)?.parameters ?? [])
    : []) {
    if (file && given[name]) given[name] = resolve(given[name]);
    for (const axis of axes.filter((own) => file && own.name === name))
      axis.values = axisValues(axis, true)
        .map((path) => `"${resolve(String(path))}"`)
        .join();
  }
  return { request: { ...request, settings: { ...request.settings, ...given } }, axes };
}

async function launch(archive: Archive, given: RunRequest, options: RunOptions): Promise<void> {
  const { slurm, sbatch = '', clusterFolder = '', clusterCommand = '', wait, from } = options;
  if (slurm === undefined && (sbatch || clusterFolder || clusterCommand || wait))
    throw new InputError('The options for a cluster need --slurm.');
  const { request, axes } = withSettings(
    { ...given, ...(from && { start: finalState(archive, runNumber(from)) }) },
    options,
  );
  let runs: number[];
  if (slurm === undefined)
    await execute(archive, (runs = createRuns(archive, request, axes)), axes.length === 0);
  else {
    const cluster = {
      host: slurm === true ? '' : slurm,
      folder: slurm === true && clusterFolder ? resolve(clusterFolder) : clusterFolder,
      command: clusterCommand,
      options: sbatch,
    };
    runs = await (
      await import('../runs/slurm/submit.ts')
    ).submitToSlurm(archive, request, axes, cluster);
    if (wait) await (await import('./cluster.ts')).waitFor(archive, runs);
    else printError('Sent to Slurm. lamella cluster, or the workbench, brings the results back.');
  }
  const first = archive.get(runs[0]);
  if (first.sweep === undefined) printRun(first, options);
  else printSweep(archive, first.sweep, options);
  process.exitCode =
    (slurm !== undefined && !wait) || runs.every((id) => hasPassed(archive.get(id))) ? 0 : 1;
}

export async function run(script: string, options: RunOptions): Promise<void> {
  const { path, text } = readScript(script);
  await withArchive(options, (archive) => launch(archive, { path, text, settings: {} }, options));
}

export const rerun = (id: string, options: RunOptions): Promise<void> =>
  withArchive(options, (archive) => launch(archive, requestOf(archive, runNumber(id)), options));

export const resume = (id: string, options: CommonOptions): Promise<void> =>
  withArchive(options, async (archive) => {
    const sweep = /^sweep:(\d+)$/.exec(id)?.[1];
    const runs = sweep
      ? archive.catalogue
          .sweep(Number(sweep))
          .runs.filter(({ status }) => status !== 'finished')
          .map((own) => own.id)
      : [runNumber(id)];
    archive.connection.write(() => runs.forEach((own) => archive.reopen(own)));
    await execute(archive, runs, !sweep);
    if (sweep) printSweep(archive, Number(sweep), options);
    else printRun(archive.get(runs[0]), options);
    process.exitCode = runs.every((own) => hasPassed(archive.get(own))) ? 0 : 1;
  });
