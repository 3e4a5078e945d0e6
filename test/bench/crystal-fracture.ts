// Times a waisted crystal up to its failure, in both schemes: npm run bench -- crystal-fracture
import { crystalFracture, rectangle } from '../../solver/index.ts';
import { record } from '../solver/recorder.ts';
import { median } from './statistics.ts';

record({ records: false });

async function tear(cells, scheme) {
  const mesh = rectangle({ origin: [-6, -12], size: [12, 24], cells: [cells, 2 * cells] }).map(
    (x, y) => [x * (1 + (y / 18) ** 2), y],
  );
  const length = 24 / cells;
  const started = process.cpuUsage();
  const state = await crystalFracture(mesh, {
    elasticity: { mu: 27260, lambda: 53486.67 },
    ...{ yieldStress: 345, hardening: 250, exponent: 10, flowRate: 250 },
    ...{ toughness: 46.55 * length, length, criticalSlip: 0.1, viscosity: 50, lockingFree: true },
  })
    .fix('y0')
    .move('y1', { x: 0, y: '10 * t' })
    .solve({
      ...{ steps: 30, largestChange: 0.15, tolerance: 1e-6, scheme },
      stopWhen: (now) => now.reaction('y1').y < 0.01 * now.peakReaction('y1').y,
    });
  const { user, system } = process.cpuUsage(started);
  return { seconds: (user + system) / 1e6, peak: state.peakReaction('y1').y, end: state.time };
}

// The cases grow, so the process's largest memory so far is that of the last.
const rows = [];
for (const [cells, scheme] of [
  [12, 'auto'],
  [12, 'staggered'],
  [24, 'auto'],
  [48, 'auto'],
]) {
  const runs = [];
  while (runs.length < 3) runs.push(await tear(cells, scheme));
  rows.push({
    cells: 2 * cells ** 2,
    scheme,
    'median processor time, s': median(runs.map(({ seconds }) => seconds)).toFixed(1),
    MB: Math.round(process.resourceUsage().maxRSS / 1024),
    'peak force': runs[0].peak.toFixed(1),
    'broken at': runs[0].end.toFixed(3),
  });
}
console.table(rows);
