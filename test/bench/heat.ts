// Times the heat stencils, beside FEniCSx at each polynomial degree: npm run bench -- heat
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { stencilHeat } from '../../solver/index.ts';
import { lamella, ROOT, scratch } from '../fixtures.ts';
import { record } from '../solver/recorder.ts';
import { median, timed } from './statistics.ts';

record({ records: false });
const exact = 'exp(5*pi*y) * sin(5*pi*x)';
const solve = (scheme, cells) =>
  stencilHeat({ cells, scheme, edges: { temperature: exact }, exact }).solve();
const errorOf = (state) => state.maxError / Math.exp(5 * Math.PI);

async function medianTime(work, rounds) {
  const times = [];
  while (times.length < rounds) times.push(await timed(work));
  return median(times);
}

async function measure(scheme, cells, rounds) {
  const state = await solve(scheme, cells);
  const seconds = await medianTime(() => solve(scheme, cells), rounds);
  return {
    name: `Lamella, ${scheme}`,
    cells,
    seconds,
    error: errorOf(state),
    unknowns: state.unknowns,
  };
}

const rows = [];
for (const scheme of ['opt1', 'opt2']) {
  let cells = 6;
  while (errorOf(await solve(scheme, cells)) > 1e-9) cells++;
  rows.push(await measure(scheme, cells, 7));
}
const peer = spawnSync('/usr/bin/python3', [join(ROOT, 'test/bench/harmonic.py')], {
  env: { ...process.env, OPENBLAS_NUM_THREADS: '1' },
});
if (peer.status === 0) rows.push(...JSON.parse(peer.stdout));
else console.log("FEniCSx did not run (Debian's python3-dolfinx), so only Lamella is timed.");
rows.push(await measure('opt1', 1024, 5));
console.table(
  rows.map(({ seconds, error, ...row }) => ({
    ...row,
    error: error.toExponential(1),
    'median, ms': (1000 * seconds).toFixed(1),
  })),
);

const place = scratch();
for (const cells of [16, 1024]) {
  const run = () =>
    lamella(place, 'run', 'heat-harmonic', '--set', `cellsX=${cells}`, '--set', `cellsY=${cells}`);
  console.log(
    `The whole command on ${cells}² cells, archive included: ${(await medianTime(run, 5)).toFixed(2)} s`,
  );
}
place.remove();
