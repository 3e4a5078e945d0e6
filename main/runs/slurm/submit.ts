import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { InputError, messageOf } from '../../../solver/errors.ts';
import type { Archive } from '../../archive/archive.ts';
import type { Cluster } from '../../archive/jobs.ts';
import { exportRuns } from '../../archive/transfer.ts';
import { ROOT } from '../../installation.ts';
import { createRuns, type RunRequest } from '../requests.ts';
import { type Axis, axisValues } from '../sweep-axes.ts';
import { JOB_FILES, jobFolder, jobName, withScratch } from './job-files.ts';
import { luggageOf } from './luggage.ts';
import { quoted, shell } from './shell.ts';

function commandOf({ host, command }: Cluster): string {
  if (command || host) return command || 'lamella';
  return `env ELECTRON_RUN_AS_NODE=1 ${quoted(process.execPath)} ${quoted(join(ROOT, 'main/cli/launcher.js'))}`;
}

/** Sends a run, or a sweep, as one job array. If that fails, its runs do, and say why. */
export async function submitToSlurm(
  archive: Archive,
  request: RunRequest,
  axes: readonly Axis[],
  cluster: Cluster,
): Promise<number[]> {
  if (/[\n\0]/.test(Object.values(cluster).join()))
    throw new InputError("The cluster's settings must not hold line breaks.");
  const texts = [
    ...Object.values(request.settings),
    ...axes.flatMap((axis) => axisValues(axis, true)),
  ].filter((value) => typeof value === 'string');
  const runs = createRuns(archive, { ...request, storedFiles: luggageOf(request, texts) }, axes);
  const job = { uuid: randomUUID(), cluster };
  const task = `${commandOf(cluster)} task ${JOB_FILES.runs} "$SLURM_ARRAY_TASK_ID"`;
  // Slurm ends a job as soon as its shell has ended, so the shell must outlive the signal.
  const body = `trap : TERM; ${task}`;
  const fixed = `--parsable --job-name=${jobName(job)} --array=0-${runs.length - 1} --output=${JOB_FILES.log('%a')}`;
  try {
    const printed = await withScratch((input) => {
      exportRuns(archive, runs, input);
      const submit = `sbatch ${cluster.options} ${fixed} --wrap=${quoted(body)}`;
      const folder = jobFolder(job);
      return shell(
        cluster.host,
        [
          `mkdir -p ${folder}`,
          `cd ${folder}`,
          `cat > ${JOB_FILES.runs}`,
          `{ ${submit} || { rm -r ${folder}; exit 1; }; }`,
        ],
        { input },
      );
    });
    const slurmId = /^(\d+)(;.*)?$/m.exec(printed)?.[1];
    if (!slurmId) throw new InputError(`sbatch gave no job number, but '${printed.trim()}'.`);
    archive.jobs.add({ ...job, slurmId }, runs);
    runs.forEach((run, k) => archive.update(run, { activity: `Slurm job ${slurmId}_${k}` }));
    return runs;
  } catch (error) {
    for (const run of runs)
      archive.end(run, 'failed', { message: `The job could not be sent. ${messageOf(error)}` });
    throw error;
  }
}
