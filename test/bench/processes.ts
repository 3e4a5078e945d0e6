/** Times whole processes on two cores, Lamella's and a peer's alike. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { LAUNCHER, PYTHON, scratch } from '../fixtures.ts';

const ENVIRONMENT = {
  ...process.env,
  LAMELLA_THREADS: '2',
  OPENBLAS_NUM_THREADS: '1',
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_oob_tcp_if_include: 'lo',
};

/** Notes the peak memory of a process and its descendants, in MB. Linux only. */
function notePeaks(pid, peaks) {
  try {
    peaks.set(
      pid,
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024,
    );
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ');
    for (const child of children.filter(Boolean)) notePeaks(child, peaks);
  } catch {
    // The process has ended.
  }
}

/** Runs a command; by default it prints its answer as JSON. Memory is the sum of each process's peak. */
export async function measureProcess(command, args, { cwd, env, read = JSON.parse } = {}) {
  const [started, peaks] = [performance.now(), new Map()];
  const child = spawn(command, args.map(String), {
    cwd,
    env: { ...ENVIRONMENT, ...env },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const sampler = setInterval(() => notePeaks(child.pid, peaks), 50);
  const [output] = await Promise.all([child.stdout.toArray(), once(child, 'close')]);
  clearInterval(sampler);
  const seconds = (performance.now() - started) / 1000;
  const megabytes = [...peaks.values()].reduce((a, b) => a + b, 0);
  return { seconds, megabytes, answer: read(output.join('')) };
}

export function hasFenics() {
  const isThere = spawnSync(PYTHON, ['-c', 'import dolfinx'], { env: ENVIRONMENT }).status === 0;
  if (!isThere)
    console.log("FEniCSx is not installed (Debian's python3-dolfinx), so only Lamella is timed.");
  return isThere;
}

/**
 * Times `lamella run` with a new archive, since an old one would hold the arrays already.
 * `inspect` may read that archive, and add to the answer.
 */
export async function measureExample(example, settings = {}, env = {}, inspect = () => ({})) {
  const place = scratch();
  const flags = Object.entries(settings).flatMap((pair) => ['--set', pair.join('=')]);
  const args = [LAUNCHER, 'run', example, ...flags, '--json', '--archive', place.archive];
  try {
    const run = await measureProcess(process.execPath, args, { env });
    if (run.answer.status !== 'finished')
      throw new Error(`${example} ended as ${run.answer.status}.`);
    return { ...run, ...inspect(place.archive, run.answer.id) };
  } finally {
    place.remove();
  }
}
