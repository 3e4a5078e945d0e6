// Times whole runs, archive included, beside FEniCSx at its fastest setting: npm run bench [-- PAIRS]
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LAUNCHER, ROOT, scratch } from '../fixtures.ts';
import { median } from './statistics.ts';

const CASES = [
  { example: 'twist', cells: 24, peerSolver: 'cg', energy: 0.30730526724 },
  { example: 'sheet', cells: 256, peerSolver: 'mumps', energy: 1.26764485047 },
];
const PAIRS = Number(process.argv[2] ?? 5);
const PYTHON = '/usr/bin/python3';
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

async function measure(command, args, energyOf, reference) {
  const [started, peaks] = [performance.now(), new Map()];
  const child = spawn(command, args.map(String), {
    env: ENVIRONMENT,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const sampler = setInterval(() => notePeaks(child.pid, peaks), 50);
  const [output] = await Promise.all([child.stdout.toArray(), once(child, 'close')]);
  clearInterval(sampler);
  const seconds = (performance.now() - started) / 1000;
  const energy = energyOf(JSON.parse(output.join('')));
  if (!(Math.abs(energy / reference - 1) < 1e-7))
    throw new Error(`${command} gave the energy ${energy}, not ${reference}.`);
  return { seconds, megabytes: [...peaks.values()].reduce((a, b) => a + b, 0) };
}

const hasPeer = spawnSync(PYTHON, ['-c', 'import dolfinx'], { env: ENVIRONMENT }).status === 0;
if (!hasPeer)
  console.log("FEniCSx is not installed (Debian's python3-dolfinx), so only Lamella is timed.");
const place = scratch();
const table = {};
for (const { example, cells, peerSolver, energy } of CASES) {
  const ourArguments = [LAUNCHER, 'run', example, '--set', `cells=${cells}`, '--json', '--archive'];
  const peerArguments = [
    '-n',
    2,
    PYTHON,
    join(ROOT, 'test/bench/twist.py'),
    example,
    cells,
    peerSolver,
  ];
  const timePeer = () => measure('mpirun', peerArguments, (answer) => answer.energy, energy);
  // The first run compiles the peer's forms.
  if (hasPeer) await timePeer();
  const [ours, theirs] = [[], []];
  for (let pair = 0; pair < PAIRS; pair++) {
    // A new archive each time, since an old one would hold the arrays already.
    const archive = join(place.base, `${example}-${pair}.sqlite`);
    ours.push(
      await measure(
        process.execPath,
        [...ourArguments, archive],
        ({ results }) => results.energy,
        energy,
      ),
    );
    if (hasPeer) theirs.push(await timePeer());
  }
  const summary = (runs, key, digits) =>
    Number(median(runs.map((run) => run[key])).toFixed(digits));
  table[`${example} ${cells}`] = {
    'Lamella, s': summary(ours, 'seconds', 2),
    'Lamella, MB': summary(ours, 'megabytes', 0),
    ...(hasPeer && {
      'FEniCSx, s': summary(theirs, 'seconds', 2),
      'FEniCSx, MB': summary(theirs, 'megabytes', 0),
      'time ratio': Number(
        median(ours.map(({ seconds }, k) => seconds / theirs[k].seconds)).toFixed(2),
      ),
    }),
  };
}
place.remove();
console.log(
  `Medians of ${PAIRS} paired runs on two cores. Memory is the sum of each process's peak.`,
);
console.table(table);
