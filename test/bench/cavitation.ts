// Times both cavitation methods, each beside the plainer iteration: npm run bench -- cavitation
import { cavityDisc, cavityRing, normEnergy, stretchEnergy } from '../../solver/index.ts';
import { median, timed } from './statistics.ts';

const rows = [];

/** Each round builds the model anew, so its time includes meshing and compiling. */
async function measure(name, solve, rounds = 5) {
  const times = [];
  let state;
  for (let round = 0; round < rounds; round++)
    times.push(await timed(async () => (state = await solve())));
  const [first, middle] = [times[0], median(times)].map((seconds) => seconds.toFixed(2));
  rows.push({ name, 'first, s': first, 'median, s': middle, iterations: state.iterations });
}

const rubber = normEnergy({ kappa: 2 / 3, p: 1.5, h: '(d - 1)^2 / 2 + 1 / d' });
const ring = (options, solver) => () =>
  cavityRing({ energy: rubber, ...options }).solve({ boundary: 2, solver });
await measure('1536 cells, Newton', ring({ flaw: 1e-4, layers: 12, sectors: 64, grading: 3 }));
for (const solver of ['newton', 'picard'])
  await measure(`40 cells, ${solver}`, ring({ flaw: 0.01, layers: 1, sectors: 20 }, solver));

const energy = stretchEnergy();
const S = '(cos(3*theta) + sin(3*theta))';
const CASES = [
  [`0.1 * (1 + 0.6 * ${S}) * (1 - r) + 1.2 * r`, '0'],
  [`0.1 + 1.1 * r + 0.6 * ${S} * r * (1 - r)`, '0'],
  ['0.1 + 1.1 * r', '4 * r * (1 - r)'],
  [`0.1 + 1.1 * r + 0.1 * ${S} * r * (1 - r)`, '4 * r * (1 - r)'],
  [`0.1 + 1.1 * r + 0.1 * ${S} * r * (1 - r)`, 'sin(2 * pi * r)'],
  [`0.1 + 1.2 * (1 + 0.3 * ${S}) * r`, '0'],
];
for (const [k, [radius, turn]] of CASES.entries()) {
  const start = { radius, angle: `theta + ${turn}` };
  const disc = () => cavityDisc({ energy, layers: 20, sectors: 32 });
  await measure(`Case ${k + 1}`, () => disc().solve({ boundary: start, start }), 3);
}
for (const solver of ['newton', 'richardson', 'steepest'])
  await measure(`Radial, 40 layers, ${solver}`, () =>
    cavityDisc({ energy, layers: 40, sectors: 1 }).solve({ boundary: 1.2, solver }),
  );

console.table(rows);
console.log(`Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
