import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../solver/errors.ts';
import type { Archive } from '../archive/archive.ts';
import type { Job } from '../archive/jobs.ts';
import { cancelOnCluster, followJobs, pauseAfter } from '../runs/slurm/follow.ts';
import { runNumbers, withArchive } from './lookup.ts';
import type { CommonOptions } from './options.ts';
import { answer, columns, printError, withoutScript } from './printing.ts';

/** Follows the jobs of some runs until those are back. */
export async function waitFor(archive: Archive, runs: readonly number[]): Promise<void> {
  const [started, wanted] = [Date.now(), new Set(runs)];
  const jobs = (): Job[] =>
    archive.jobs.open().filter(({ tasks }) => tasks.some(({ run }) => wanted.has(run)));
  while (jobs().length > 0) {
    await setTimeout(pauseAfter(Date.now() - started));
    (await followJobs(archive, jobs())).forEach(printError);
  }
}

export const status = (options: CommonOptions & { wait?: boolean }): Promise<void> =>
  withArchive(options, async (archive) => {
    const jobs = archive.jobs.open();
    const ids = jobs.flatMap(({ tasks }) => tasks.map(({ run }) => run));
    const problems = await followJobs(archive, jobs);
    problems.forEach(printError);
    if (options.wait) await waitFor(archive, ids);
    else if (problems.length > 0) process.exitCode = 1;
    const runs = ids.map((id) => withoutScript(archive.get(id)));
    answer(
      options,
      runs,
      () =>
        columns(runs.map(({ id, status: own, title, activity }) => [id, own, title, activity])) ||
        'No run is on a cluster.',
    );
  });

export const cancel = (ids: string[], options: CommonOptions): Promise<void> =>
  withArchive(options, async (archive) => {
    const runs = runNumbers(archive, ids);
    const others = await cancelOnCluster(archive, runs);
    if (others.length === runs.length) throw new InputError('None of these runs is on a cluster.');
    const cancelled = runs.filter((run) => !others.includes(run));
    answer(
      options,
      cancelled,
      () => `Cancelled ${cancelled.join(' ')}. lamella cluster brings back what they have done.`,
    );
  });
