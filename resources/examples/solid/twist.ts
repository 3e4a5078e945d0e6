/**
 * Twisted cube
 *
 * A neo-Hookean cube is held at one face, and turned by 60° at the other.
 *
 * @method solid
 * @verify cells=8
 * @verify cells=16
 * @verify-full cells=24
 */
import {
  box,
  check,
  neoHookean,
  parameters,
  report,
  solid,
} from 'lamella';

const { cells, poisson } = parameters({
  cells: {
    value: 16,
    integer: true,
    min: 1,
    help: 'Bricks along each edge',
  },
  poisson: { value: 0.3, min: -1, max: 0.5, help: "Poisson's ratio" },
});

const rubber = neoHookean({ young: 10, poisson });
const turn = `
  a = pi/3 * t
  R = [[1, 0, 0], [0, cos(a), -sin(a)], [0, sin(a), cos(a)]]
  (R - I) * (X - [1, 0.5, 0.5])`;

const cube = solid(box({ cells }), { material: rubber })
  .fix('x0')
  .move('x1', turn);
const state = await cube.solve({ steps: 6 });
report({
  energy: state.energy,
  torque: state.moment('x1', [1, 0.5, 0.5]).x,
});

const references: Record<number, number> = {
  8: 0.31194815717,
  16: 0.308127369,
  24: 0.30730526724,
};
const reference = references[cells];
if (reference && poisson === 0.3) {
  check('energy', state.energy, {
    reference,
    tolerance: 1e-7,
    source: 'FEniCSx 0.5.2',
  });
}
