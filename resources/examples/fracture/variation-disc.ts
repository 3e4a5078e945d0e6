/**
 * Total variation of a disc
 *
 * Example 1 of Bartels and others. The minimiser keeps the disc's
 * sharp edge, and lowers its height to 1 − 2d/α. The duality gap bounds
 * the error, and says where to refine.
 *
 * @method damage-fracture
 * @verify cells=6 refinements=1
 * @verify-full
 * @verify-full dimension=3 cells=6 refinements=1
 */
import {
  box,
  check,
  curve,
  parameters,
  rectangle,
  report,
  totalVariation,
  view,
} from 'lamella';

const p = parameters({
  alpha: { value: 10, min: 0.01, help: 'The weight of the data' },
  cells: { value: 16, min: 2, integer: true },
  dimension: { value: 2, choices: [2, 3] },
  element: { value: 'P1', choices: ['P0', 'P1', 'CR', 'RT', 'dG'] },
  algorithm: { value: 'admm', choices: ['admm', 'primalDual', 'flow'] },
  refinements: { value: 6, min: 0, integer: true, help: 'Only for P1' },
});
view(p.dimension === 2 ? { height: 0.3 } : { threshold: [0.1, 1] });

const grid = { cells: p.cells, size: 2 };
const mesh =
  p.dimension === 2
    ? rectangle({ ...grid, origin: [-1, -1], element: 'triangle' })
    : box({ ...grid, origin: [-1, -1, -1], element: 'tetra' });
const data = '(x^2 + y^2 + z^2 < 0.25)';
const exact = `${Math.max(0, 1 - (2 * p.dimension) / p.alpha)} * ${data}`;

const chart = curve('Refinement', {
  x: 'Unknowns',
  y: 'L² error',
  log: 'xy',
});
let excess = 0;
const { alpha, element, algorithm } = p;
const state = await totalVariation(mesh, {
  data,
  alpha,
  element,
  boundary: 'zero',
}).solve({
  solver: algorithm,
  errorBound: element === 'P1',
  refinements: element === 'P1' ? p.refinements : 0,
  onMesh(own) {
    const error = own.error(exact);
    if (error > 0) chart.add(own.unknowns, { error });
    excess = Math.max(excess, error - (own.bound?.error ?? error));
  },
});

report({ energy: state.energy, error: state.error(exact) });
if (state.bound) {
  report({ errorBound: state.bound.error });
  check('error above its bound, on any mesh', excess, {
    reference: 0,
    tolerance: 0,
    source: 'Bartels et al. 2020, Proposition 8',
  });
}
const isRefined = state.bound && p.refinements >= 6 && p.cells >= 16;
if (alpha === 10 && p.dimension === 2 && isRefined)
  check('height', state.value([0, 0]), {
    reference: 0.6,
    tolerance: 0.03,
    source: 'Bartels et al. 2020, Example 1',
  });
