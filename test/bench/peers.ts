// Times whole runs, archive included, beside each peer at its fastest setting:
// npm run bench -- [PAIRS] [EXAMPLE]...
import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PYTHON, ROOT, scratch } from '../fixtures.ts';
import { hasFenics, measureExample, measureProcess } from './processes.ts';
import { median } from './statistics.ts';

const fenics = (example, cells, solver) => ({
  name: 'FEniCSx',
  isThere: hasFenics,
  // The first run compiles its forms.
  needsWarmUp: true,
  run: () =>
    measureProcess('mpirun', [
      '-n',
      2,
      PYTHON,
      join(ROOT, 'test/bench/twist.py'),
      example,
      cells,
      solver,
    ]),
});

const calculix = {
  name: 'CalculiX',
  isThere() {
    if (!spawnSync('ccx', ['-v']).error) return true;
    console.log("CalculiX is not installed (Debian's calculix-ccx), so only Lamella is timed.");
    return false;
  },
  async run() {
    const place = scratch();
    copyFileSync(
      join(ROOT, 'resources/examples/plasticity/plastic-plate.inp'),
      join(place.base, 'plate.inp'),
    );
    const read = () => {
      const totals = readFileSync(join(place.base, 'plate.dat'), 'utf8').trim().split(/\s+/);
      return { force: Number(totals.at(-2)) };
    };
    const options = { cwd: place.base, env: { OMP_NUM_THREADS: '2' }, read };
    return measureProcess('ccx', ['plate'], options).finally(place.remove);
  },
};

const CASES = [
  {
    example: 'twist',
    settings: { cells: 24 },
    peer: fenics('twist', 24, 'cg'),
    expected: ['energy', 0.30730526724, 1e-7],
  },
  {
    example: 'sheet',
    settings: { cells: 256 },
    peer: fenics('sheet', 256, 'mumps'),
    expected: ['energy', 1.26764485047, 1e-7],
  },
  { example: 'plastic-plate', settings: {}, peer: calculix, expected: ['force', 128824.2, 0.003] },
];

function requireAnswer(who, results, [name, reference, tolerance]) {
  if (!(Math.abs(results[name] / reference - 1) < tolerance))
    throw new Error(`${who} gave the ${name} ${results[name]}, not ${reference}.`);
}

const words = process.argv.slice(2);
const pairs = Number(words[0]) ? Number(words.shift()) : 5;
const summary = (runs, key, digits) => Number(median(runs.map((run) => run[key])).toFixed(digits));
const table = {};
for (const { example, settings, peer, expected } of CASES) {
  if (words.length > 0 && !words.includes(example)) continue;
  const hasPeer = peer.isThere();
  if (hasPeer && peer.needsWarmUp) await peer.run();
  const [ours, theirs] = [[], []];
  for (let pair = 0; pair < pairs; pair++) {
    ours.push(await measureExample(example, settings));
    requireAnswer('Lamella', ours[pair].answer.results, expected);
    if (!hasPeer) continue;
    theirs.push(await peer.run());
    requireAnswer(peer.name, theirs[pair].answer, expected);
  }
  table[[example, ...Object.values(settings)].join(' ')] = {
    'Lamella, s': summary(ours, 'seconds', 2),
    'Lamella, MB': summary(ours, 'megabytes', 0),
    ...(hasPeer && {
      peer: peer.name,
      'peer, s': summary(theirs, 'seconds', 2),
      'peer, MB': summary(theirs, 'megabytes', 0),
      'time ratio': Number(
        median(ours.map(({ seconds }, k) => seconds / theirs[k].seconds)).toFixed(2),
      ),
    }),
  };
}
console.log(
  `Medians of ${pairs} paired runs on two cores. Memory is the sum of each process's peak.`,
);
console.table(table);
