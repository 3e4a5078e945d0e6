/** Where a job's files lie, on the cluster and on their way. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Job } from '../../archive/jobs.ts';
import { quoted } from './shell.ts';

/** The files in a job's folder. */
export const JOB_FILES = {
  runs: 'runs.lamella',
  result: (task: number): string => `result-${task}.lamella`,
  progress: (task: number): string => `progress-${task}`,
  log: (task: number | '%a'): string => `log-${task}`,
};

export const jobName = ({ uuid }: Pick<Job, 'uuid'>): string => `lamella-${uuid}`;

/** The job's folder as a shell word. */
export function jobFolder(job: Pick<Job, 'uuid' | 'cluster'>): string {
  const base = (job.cluster.folder || 'lamella-jobs').replace(/^~(\/|$)/, '');
  return `${base.startsWith('/') ? '' : '"$HOME"/'}${quoted(`${base || '.'}/${jobName(job)}`)}`;
}

export async function withScratch<T>(work: (file: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'lamella-'));
  try {
    return await work(join(folder, JOB_FILES.runs));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
