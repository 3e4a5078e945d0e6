/**
 * Harmonic map
 *
 * Unit vectors that point outwards on a cube's faces settle into a hedgehog, with any of four linear solvers.
 *
 * @method rod-plate-bending
 * @verify level=2
 * @verify-full level=3
 * @verify-full level=4
 * @verify-full level=2 start=random solver=diagonal
 * @verify-full level=3 start=random solver=diagonal
 * @verify-full level=4 start=random solver=diagonal
 * @verify-full level=2 start=random
 * @verify-full level=3 start=random
 * @verify-full level=4 start=random
 */
import {
  box,
  check,
  harmonicMap,
  parameters,
  report,
  view,
} from 'lamella';

const { level, start, solver } = parameters({
  level: {
    value: 3,
    integer: true,
    min: 1,
    max: 6,
    help: 'Halvings of the cube',
  },
  start: { value: 'radial', choices: ['radial', 'random'] },
  solver: {
    value: 'incomplete',
    choices: ['saddle', 'reduced', 'diagonal', 'incomplete'],
  },
});
view({
  colours: 'log',
  cut: { kind: 'clip', axis: 1, share: 0.5, flips: true },
});

const h = 2 ** -level;
const cube = box({
  origin: [-0.5, -0.5, -0.5],
  cells: 1 / h,
  element: 'tetra',
});
const { energy, steps, iterations } = await harmonicMap(cube, {
  start: start === 'random' ? start : 'X + [1e-3, 2e-3, 3e-3]',
})
  .fix('boundary', 'X')
  .solve({ tau: h, tolerance: h / 10, solver, safe: false });
report({ energy, steps, iterations });

const counts: Record<string, number[]> = {
  diagonal: [11.9, 25.4, 52.5, 105.9, 212.1],
  incomplete: [6, 10.2, 19.9, 38.8, 76.1],
};
const reference = (
  start === 'radial' ? [6.24, 6.904, 7.276] : counts[solver]
)?.[level - 2];
if (reference && start === 'radial') {
  check('energy', energy, {
    reference,
    tolerance: 0.01,
    source: 'A separate computation',
  });
} else if (reference) {
  const tolerance = solver === 'diagonal' ? 0.25 : 0.3;
  check('mean iterations', iterations, {
    reference,
    tolerance,
    source: 'Bartels (2019), Table 2',
  });
}
