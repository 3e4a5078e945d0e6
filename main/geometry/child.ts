// Entry of the geometry process. It does one job.
import { messageOf } from '../../solver/errors.ts';
import { endWithParent } from '../../solver/run/lifetime.ts';
import { Folder } from '../api/folder.ts';
import { type JobName, JOBS } from './jobs.ts';

export interface JobRequest {
  name: JobName;
  input: unknown;
  root: string;
}

export type JobReply = { value: unknown } | { error: string };

async function work({ name, input, root }: JobRequest): Promise<JobReply> {
  try {
    return { value: await JOBS[name](input as never, new Folder(root)) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

endWithParent();
process.on(
  'message',
  (request: JobRequest) => void work(request).then((reply) => process.send?.(reply)),
);
