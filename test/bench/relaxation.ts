// Times the three envelopes, beside HiGHS and plain C: npm run bench -- relaxation
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import {
  damageEnergy,
  doubleWellEnergy,
  kohnStrangEnergy,
  laminateEnvelope,
  polyconvexEnvelope,
  rankOneEnvelope,
  saintVenantKirchhoffEnergy,
} from '../../solver/index.ts';
import { dyad } from '../../solver/linalg/small-matrix.ts';
import { rankOneDirections } from '../../solver/models/relaxation/directions.ts';
import { sampleLattice } from '../../solver/models/relaxation/lattice.ts';
import { markChanged, sweepLines } from '../../solver/models/relaxation/grid/lines.ts';
import { scratch } from '../fixtures.ts';
import { DAMAGE, diag, solveWithHighs } from '../solver/models/relaxation/cases.ts';
import { record } from '../solver/recorder.ts';
import { median, timed } from './statistics.ts';

record({ records: false, emit() {} });
const rows = [];
async function measure(name, rounds, work, before = () => {}) {
  const times = [];
  while (times.length < rounds) {
    before();
    times.push(await timed(work));
  }
  const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
  rows.push({ name, milliseconds: Number((1000 * median(times)).toPrecision(3)), megabytes });
}

const damage = damageEnergy({ ...DAMAGE, alpha: 0.0625 });
const biaxial = diag(1.24, 1.24);
for (const [samples, screening] of [
  [1000, true],
  [4000, true],
  [16000, true],
  [64000, true],
  [1000, false],
]) {
  const envelope = laminateEnvelope(damage, { radius: 10, samples, screening });
  const name = `damage, N = ${samples}${screening ? '' : ', no screening'}`;
  await measure(`${name}, two levels`, 2e6 / samples, () => envelope.at(biaxial).stress);
  if (samples === 1000)
    await measure(`${name}, one level`, 300, () => envelope.at(diag(2, 1)).stress);
}
const well = laminateEnvelope(doubleWellEnergy({ dimension: 3 }), { radius: 2 });
await measure('3D double well, N = 1000', 50, () => well.at(diag(0, 0, 0)));

const svk = saintVenantKirchhoffEnergy({ young: 1, poisson: 0.25 });
for (const steps of [8, 16, 32, 64]) {
  const lattice = { radius: 2, spacing: 2 / steps };
  const name = `polyconvex point on ${2 * steps + 1}³`;
  await measure(name, 9, () => polyconvexEnvelope(svk, lattice).at(diag(0.2, 0.4, 1.5)));
}

process.env.LAMELLA_THREADS = '1';
const energy = kohnStrangEnergy();
const lattice = { isDiagonal: false, centre: [0, 0, 0, 0], half: 16, spacing: 1 / 16 };
const start = sampleLattice(energy, lattice);
const lines = {
  lattice,
  values: sampleLattice(energy, lattice),
  changedIn: new Int32Array(new SharedArrayBuffer(4 * 33 ** 3)),
  directions: rankOneDirections(1, energy)
    .map(([a, n]) => dyad(a, n).flat())
    .map((steps) => steps.map((step) => (steps[3] < 0 ? -step : step) | 0)),
};
const restart = () => {
  lines.values.set(start);
  markChanged(lines, 0);
};
for (const threads of ['1', '2']) {
  process.env.LAMELLA_THREADS = threads;
  await measure(
    `first sweep of 33⁴, k = 1, ${threads} threads`,
    7,
    () => sweepLines(lines, 0),
    restart,
  );
}
await measure('table of 33⁴, k = 1, 2 threads', 3, () =>
  rankOneEnvelope(energy, { radius: 1, points: 33 }),
);

const place = scratch();
const program = join(place.folder, 'sweep');
if (
  spawnSync('cc', ['-O2', join(import.meta.dirname, 'sweep.c'), '-o', program, '-lm']).status === 0
) {
  const times = [0, 1, 2, 3, 4].map(() => Number(spawnSync(program).stdout));
  rows.push({ name: 'first sweep of 33⁴ in plain C', milliseconds: median(times) });
}
place.remove();
const { default: loadHighs } = await import('highs');
const highs = await loadHighs();
await measure('HiGHS on 17³', 3, () =>
  solveWithHighs(highs, svk, { radius: 2, spacing: 0.25 }, [1.5, 0.4, 0.2]),
);
console.table(rows);
