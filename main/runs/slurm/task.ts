/** What Slurm starts on a node: one run of a job. */
import { once } from 'node:events';
import { copyFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../../solver/errors.ts';
import { Archive } from '../../archive/archive.ts';
import { copyRun, reading } from '../../archive/transfer.ts';
import { RunQueue } from '../queue.ts';
import { JOB_FILES, withScratch } from './job-files.ts';

const MILLISECONDS_BETWEEN_REPORTS = 2000;
/** Slurm's signal may reach the solver just before it reaches us. */
const MILLISECONDS_FOR_SIGNAL = 300;

/** The run is written on the node's own disk, since SQLite cannot rely on a shared one. */
export function runTask(jobFile: string, task: number): Promise<void> {
  const beside = (name: string): string => join(dirname(jobFile), name);
  process.env.LAMELLA_THREADS ??=
    process.env.SLURM_CPUS_PER_TASK ?? process.env.SLURM_CPUS_ON_NODE ?? '1';
  return withScratch(async (path) => {
    const archive = new Archive(path);
    try {
      const run = reading(jobFile, (job) => {
        if (!job.has(task + 1)) throw new InputError(`${jobFile} has no task ${task}.`);
        return copyRun(job, job.get(task + 1), archive);
      });
      const queue = new RunQueue(archive);
      let [isEnded, reported] = [false, 0];
      process.on('SIGTERM', () => {
        isEnded = true;
        queue.stopAll();
      });
      queue.on('event', (_, event) => {
        if (event.type !== 'progress' || Date.now() - reported < MILLISECONDS_BETWEEN_REPORTS)
          return;
        reported = Date.now();
        writeFileSync(beside(JOB_FILES.progress(task)), `${event.fraction} ${event.label}\n`);
      });
      queue.resume(run);
      await once(queue, 'idle');
      if (archive.get(run).status !== 'finished') {
        await setTimeout(MILLISECONDS_FOR_SIGNAL);
        const message =
          'Slurm ended the job, by its time limit or a cancellation. Its finished steps are kept.';
        if (isEnded) archive.end(run, 'interrupted', { message });
      }
      archive.connection.database.pragma('journal_mode = DELETE');
    } finally {
      archive.close();
    }
    const result = beside(JOB_FILES.result(task));
    copyFileSync(path, `${result}.part`);
    renameSync(`${result}.part`, result);
  });
}
