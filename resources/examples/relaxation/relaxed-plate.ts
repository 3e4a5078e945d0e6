/**
 * Relaxed damage: plate
 *
 * A softening plate with a hole gives another force on each mesh. With a laminate at every point, the curves agree.
 *
 * @method envelope-hroc
 * @verify meshes=2 steps=10 samples=60
 * @verify-full rotations=2 steps=10
 */
import {
  check,
  curve,
  laminateAt,
  parameters,
  relaxedDamage,
  report,
  ring,
  solid,
  view,
} from 'lamella';

const { meshes, steps, samples, rotations, descent } = parameters({
  meshes: {
    value: 3,
    integer: true,
    min: 2,
    max: 6,
    help: 'Each twice as fine',
  },
  steps: { value: 20, integer: true, min: 1 },
  samples: {
    value: 100,
    integer: true,
    min: 10,
    help: 'The paper has 8000',
  },
  rotations: {
    value: 1,
    integer: true,
    min: 1,
    help: '1, or an even count',
  },
  descent: { value: 'newton', choices: ['newton', 'mean', 'steepest'] },
});
view({ field: 'damage', range: [0, 0.9], mirror: 'xy', chart: 'Force' });

const [hole, pull] = [0.3, 0.3];
const plate = (cells: number) =>
  ring({
    inner: 1,
    outer: 2,
    degrees: 90,
    cells: [cells, 2 * cells],
    element: 'triangle6',
  })
    .map((x, y) => {
      const r = Math.hypot(x, y);
      return [x, y].map(
        (own) => own * (((2 - r) * hole) / r + (r - 1) / Math.max(x, y)),
      );
    })
    .nameBoundary('right', (x) => x > 1 - 1e-9);

const counts = Array.from(
  { length: meshes },
  (_, k) => 2 ** (meshes - k),
);
const styles = Object.fromEntries(
  counts.map((cells) => [
    `unrelaxed, ${4 * cells ** 2} cells`,
    'dashed' as const,
  ]),
);
const chart = curve('Force', { x: 'Displacement', y: 'Force', styles });

/** The largest difference between the two finest meshes' forces, over the largest force. */
async function spreadOf(name: string, depth: number) {
  const material = relaxedDamage({
    elastic: 'mu/2 * (F:F - 3) - mu*log(J) + lambda/2 * log(J)^2',
    constants: { mu: 0.9, lambda: 0.4 },
    damage: { limit: 0.9, scale: 0.3 },
    dimension: 2,
    radius: 5,
    ...{ depth, samples, rotations, descent },
  });
  const forces = counts.map(() => new Map<number, number>());
  for (const [k, cells] of counts.entries()) {
    const isShown = depth > 0 && k === 0;
    const series = `${name}, ${4 * cells ** 2} cells`;
    chart.add(0, { [series]: 0 });
    const state = await solid(plate(cells), { material })
      .fix('start', 'y')
      .fix('end', 'x')
      .move('right', { x: pull, y: 0 })
      .solve({
        steps,
        saveEvery: Number(isShown),
        onStep(own) {
          const force = own.reaction('right').x;
          forces[k].set(own.time, force);
          chart.add(pull * own.time, { [series]: force });
        },
      });
    if (isShown)
      laminateAt(state, [0.02, hole + 0.02]).tabulate(
        'Laminate beside the hole',
      );
  }
  const [fine, coarse] = forces;
  const gaps = [...fine].map(([time, force]) =>
    Math.abs(force - (coarse.get(time) ?? force)),
  );
  return Math.max(...gaps) / Math.max(...fine.values());
}

const relaxed = await spreadOf('relaxed', 3);
const unrelaxed = await spreadOf('unrelaxed', 0);
report({ unrelaxed, relaxed });
const source = 'Köhler et al. (2024), Fig. 5.3, in kind';
check('relaxed meshes agree', relaxed, {
  reference: 0,
  tolerance: 0.03,
  source,
});
check('unrelaxed meshes differ by over 10 %', Number(unrelaxed > 0.1), {
  reference: 1,
  tolerance: 0,
  source,
});
