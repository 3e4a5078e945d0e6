/**
 * Softening loops
 *
 * One material point transforms and reverts in slow uniaxial stress, with no threshold (A), a constant one (B), and one that only nucleation meets (C).
 *
 * @method martensite-softening
 * @verify
 */
import {
  checker,
  curve,
  parameters,
  rectangle,
  report,
  softeningMartensite,
} from 'lamella';

const { interaction: A, threshold: k } = parameters({
  interaction: { value: 0.1, unit: 'MPa', min: 0 },
  threshold: { value: 0.2, unit: 'MPa', min: 0 },
});
const [young, bain] = [2e5, 0.1];
const point = rectangle({ cells: 1, element: 'triangle' })
  .without((x, y) => y > x)
  .namePoint('pin', [0, 0]);
const chart = curve('Loops', { x: 'Strain', y: 'Stress (MPa)' });
const agrees = checker({
  tolerance: 0.005,
  source: 'Closed form, (21) and (25)',
});

// The elastic range is so narrow that it needs stages of its own.
const margin = (1.5 * (A + k)) / bain / young;
const strains = [margin, bain, bain + margin, bain - margin, 0, -margin];
for (const model of ['A', 'B', 'C'] as const) {
  const body = softeningMartensite(point, {
    model,
    analysis: 'planeStress',
    elasticity: { young, poisson: 0.3 },
    variants: [[bain, -bain]],
    interaction: A,
    threshold: k,
    mobility: 10,
  }).fix('pin', 'y');
  const path: Record<string, number>[] = [];
  for (const [stage, goal] of strains.entries()) {
    await body.move('body', { x: `${goal} * x` }).solve({
      until: 1e5 * (stage + 1),
      steps: 10,
      saveEvery: 0,
      onStep(state) {
        const [strain, stress] = [
          state.mean('eps.xx'),
          state.mean('sigma.xx'),
        ];
        path.push({
          strain,
          stress,
          c: state.mean('c'),
          lost: state.mean('D'),
        });

        chart.add(strain, { [`model ${model}`]: stress });
      },
    });
  }
  const friction = model === 'B' ? k : 0;
  for (const [way, sign, step] of [
    ['forward', 1, 12],
    ['reverse', -1, 42],
  ] as const) {
    const [p, q] = [path[step], path[step + 5]];
    for (const c of [0, 1]) {
      const stress =
        p.stress + ((q.stress - p.stress) * (c - p.c)) / (q.c - p.c);
      agrees(
        `${model}: ${way} branch at c = ${c}`,
        stress,
        (A * (1 - 2 * c) + sign * friction) / bain,
      );
    }
  }
  const peak = Math.max(...path.slice(0, 10).map(({ stress }) => stress));
  agrees(`${model}: peak`, peak, (A + (model === 'A' ? 0 : k)) / bain);
  if (model !== 'B') continue;
  const slope =
    (path[17].stress - path[12].stress) /
    (path[17].strain - path[12].strain);
  const loopArea = path[path.length - 1].lost;
  report({ peak, slope, loopArea });
  agrees('B: slope', slope, (-2 * A) / (bain ** 2 - (2 * A) / young));
  agrees('B: loop area', loopArea, 2 * k);

  // The energy is concave, so only the pure phases are minima.
  const energies = curve('Gibbs energy', { x: 'c', y: 'G (MPa)' });
  for (const share of [-1, 0, 1, 2]) {
    const stress = (share * A) / bain;
    const gibbs = body.gibbsEnergy({ stress: [stress, 0] });
    const series = `σ = ${stress.toPrecision(3)} MPa`;
    for (let n = 0; n <= 20; n++)
      energies.add(n / 20, { [series]: gibbs(n / 20) });
  }
}
