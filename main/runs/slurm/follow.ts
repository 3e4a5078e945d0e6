/** Asks Slurm about the runs that are away, and brings back those that have ended. */
import { setTimeout } from 'node:timers/promises';
import { InputError, messageOf } from '../../../solver/errors.ts';
import type { Archive } from '../../archive/archive.ts';
import type { Job } from '../../archive/jobs.ts';
import { isActive } from '../../archive/records.ts';
import { copyEvents, reading } from '../../archive/transfer.ts';
import { JOB_FILES, jobFolder, jobName, withScratch } from './job-files.ts';
import { quoted, shell } from './shell.ts';

type Task = Job['tasks'][number];

/** A shared file system may show a result some time after its job has gone. */
const MILLISECONDS_OF_GRACE = 3000;

/** The queue is read before the files, so that a task that has just ended is in one of them. */
async function survey(
  job: Job,
): Promise<{ states: Map<number, string>; files: Set<string>; progress: Map<number, string> }> {
  const printed = await shell(job.cluster.host, [
    `squeue -h -r --name=${quoted(jobName(job))} -o 'state %K %T'`,
    `if cd ${jobFolder(job)} 2>/dev/null; then ls; grep -s . /dev/null progress-* || true; fi`,
  ]);
  const byTask = (pattern: RegExp): Map<number, string> =>
    new Map([...printed.matchAll(pattern)].map(([, task, text]) => [Number(task), text]));
  return {
    states: byTask(/^state (\d+) (\w+)/gm),
    files: new Set(printed.split('\n')),
    progress: byTask(/^progress-(\d+):(.*)/gm),
  };
}

async function bringBack(
  archive: Archive,
  job: Job,
  { run, task, isCancelled }: Task,
): Promise<void> {
  await withScratch(async (output) => {
    await shell(job.cluster.host, [`cd ${jobFolder(job)}`, `cat ${JOB_FILES.result(task)}`], {
      output,
    });
    // Another program may have been quicker.
    if (!isActive(archive.get(run)) || !archive.claim(run)) return;
    try {
      reading(output, (from) => {
        const source = from.catalogue.withUuid(archive.get(run).uuid);
        if (source === undefined) throw new InputError('The result belongs to another run.');
        const { status, error, seconds, version, progress, activity } = from.get(source);
        copyEvents(from, source, archive, run);
        archive.update(run, { version, progress, activity });
        if (status !== 'interrupted' || !isCancelled) archive.end(run, status, error, seconds);
        else archive.end(run, 'stopped', undefined, seconds);
      });
    } finally {
      archive.jobs.release(run);
    }
  });
}

async function giveUp(archive: Archive, job: Job, { run, task, isCancelled }: Task): Promise<void> {
  const log = isCancelled
    ? ''
    : await shell(job.cluster.host, [
        `tail -n 8 ${jobFolder(job)}/${JOB_FILES.log(task)} 2>/dev/null || true`,
      ]);
  const message = `Slurm job ${job.slurmId}_${task} ended without a result.\n${log.trim() || 'It left no log; it may have been cancelled.'}`;
  if (isActive(archive.get(run)))
    archive.end(run, isCancelled ? 'stopped' : 'failed', isCancelled ? undefined : { message });
}

async function followJob(archive: Archive, job: Job): Promise<void> {
  let seen = await survey(job);
  const isLost = ({ task }: Task): boolean =>
    !seen.states.has(task) && !seen.files.has(JOB_FILES.result(task));
  const suspects = job.tasks.filter(isLost);
  if (suspects.length > 0) seen = await setTimeout(MILLISECONDS_OF_GRACE).then(() => survey(job));
  for (const own of job.tasks) {
    const state = seen.states.get(own.task);
    if (seen.files.has(JOB_FILES.result(own.task))) await bringBack(archive, job, own);
    else if (isLost(own) && suspects.includes(own)) await giveUp(archive, job, own);
    else if (state && isActive(archive.get(own.run))) {
      const [, fraction = 0, label = state.toLowerCase()] =
        /^(\S+) (.*)/.exec(seen.progress.get(own.task) ?? '') ?? [];
      const activity = `Slurm job ${job.slurmId}_${own.task}: ${label}`;
      if (activity !== archive.get(own.run).activity)
        archive.update(own.run, {
          status: state === 'PENDING' ? 'queued' : 'running',
          progress: Number(fraction) || 0,
          activity,
        });
    }
  }
  if (archive.jobs.open().some(({ id }) => id === job.id)) return;
  archive.jobs.forget(job);
  await shell(job.cluster.host, [`rm -rf ${jobFolder(job)}`]);
}

/** Gives what went wrong. A cluster that cannot be reached changes no run, and is asked again later. */
export async function followJobs(archive: Archive, jobs: readonly Job[]): Promise<string[]> {
  const problems: string[] = [];
  for (const job of jobs) {
    try {
      await followJob(archive, job);
    } catch (error) {
      if (!archive.connection.database.open) break;
      problems.push(`Slurm job ${job.slurmId}: ${messageOf(error)}`);
      for (const { run } of job.tasks)
        if (isActive(archive.get(run)))
          archive.update(run, { activity: problems[problems.length - 1] });
    }
  }
  return problems;
}

/** Cancels those of some runs that are on a cluster, and returns the others. */
export async function cancelOnCluster(
  archive: Archive,
  runs: readonly number[],
): Promise<number[]> {
  const others = new Set(runs);
  for (const job of archive.jobs.open()) {
    const tasks = job.tasks.filter(({ run }) => others.delete(run));
    if (tasks.length === 0) continue;
    for (const { run } of tasks) archive.jobs.markCancelled(run);
    // The name guards against a number that Slurm has given out anew.
    const ids = tasks.map(({ task }) => quoted(`${job.slurmId}_${task}`)).join(' ');
    await shell(job.cluster.host, [`scancel -Q --name=${quoted(jobName(job))} ${ids}`]);
  }
  return [...others];
}

/** How long to wait before asking again. Clusters dislike being asked all the time. */
export const pauseAfter = (elapsedMilliseconds: number): number =>
  Math.min(60_000, 1500 + elapsedMilliseconds / 10);
