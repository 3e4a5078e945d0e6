// Times whole runs, archive included, beside FEniCSx at its fastest setting: npm run bench [-- PAIRS]
import { join } from 'node:path';
import { LAUNCHER, PYTHON, ROOT, scratch } from '../fixtures.ts';
import { hasFenics, measureProcess } from './processes.ts';
import { median } from './statistics.ts';

const CASES = [
  { example: 'twist', cells: 24, peerSolver: 'cg', energy: 0.30730526724 },
  { example: 'sheet', cells: 256, peerSolver: 'mumps', energy: 1.26764485047 },
];
const PAIRS = Number(process.argv[2] ?? 5);

async function measure(command, args, energyOf, reference) {
  const run = await measureProcess(command, args);
  const energy = energyOf(run.answer);
  if (!(Math.abs(energy / reference - 1) < 1e-7))
    throw new Error(`${command} gave the energy ${energy}, not ${reference}.`);
  return run;
}

const hasPeer = hasFenics();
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
