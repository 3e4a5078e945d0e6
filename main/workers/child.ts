// Entry of a worker process. It does one job at a time.
import { messageOf } from '../../solver/errors.ts';
import { endWithParent } from '../../solver/run/lifetime.ts';
import { Folder } from '../api/folder.ts';
import { GEOMETRY_JOBS } from './geometry-jobs.ts';
import { RUN_JOBS } from './run-jobs.ts';

const JOBS = { ...GEOMETRY_JOBS, ...RUN_JOBS };

export type JobName = keyof typeof JOBS;

export interface JobRequest {
  name: JobName;
  input: unknown;
  root: string;
  archivePath: string;
}

export type JobReply = { value: unknown } | { error: string };

async function work({ name, input, root, archivePath }: JobRequest): Promise<JobReply> {
  try {
    return { value: await JOBS[name](input as never, { folder: new Folder(root), archivePath }) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

endWithParent();
process.on(
  'message',
  (request: JobRequest) => void work(request).then((reply) => process.send?.(reply)),
);
