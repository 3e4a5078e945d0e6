/**
 * Elements for the total variation
 *
 * The disc on uniform meshes, with each element and each iteration.
 * The nonconforming elements converge as √h; constants do not converge.
 *
 * @method damage-fracture
 * @verify levels=1
 * @verify-full
 */
import {
  checker,
  curve,
  parameters,
  rectangle,
  totalVariation,
  type VariationSolveOptions,
  view,
} from 'lamella';

const { levels } = parameters({
  levels: {
    value: 3,
    min: 1,
    max: 6,
    integer: true,
    help: '16, 32, … cells',
  },
});
view({ field: 'solution', height: 0.3, chart: 'Convergence' });

const square = (cells: number) =>
  rectangle({ cells, size: 2, origin: [-1, -1], element: 'triangle' });
const data = 'x^2 + y^2 < 0.25';
const disc = { data, alpha: 10, boundary: 'zero' } as const;
const agree = checker({ source: 'recomputed' });
const dually = checker({ tolerance: 1e-3, source: 'Proposition 5' });
let time = 0;

// The mesh has no edges along this jump, so P0 measures a staircase.
const stairs = await totalVariation(square(32), {
  data: 'x + y > 0',
  alpha: 1e4,
  element: 'P0',
}).solve({ time });
const length = stairs.variation ?? 0;
const tooLong = 'closed form: √2 too long';
agree('P0, length of a diagonal', length, 4, 2 / 32, tooLong);

const coarse = totalVariation(square(16), disc);
const solve = (options: VariationSolveOptions) =>
  coarse.solve({ ...options, time: ++time });
const { flow } = await solve({ solver: 'flow', step: 100 });
const change = flow ? flow.energy + flow.dissipated - flow.start : NaN;
const rise = Math.max(0, change);
agree('flow, rise of the energy', rise, 0, 1e-12, 'Proposition 9');
const values = (await solve({ solver: 'primalDual' })).nodalValues();
const admm = await solve({ solver: 'admm' });
const apart = admm.error({ values, location: 'point' });
agree('ADMM, distance from primal-dual', apart, 0, 1e-3, 'Theorem 2');

const known = {
  P1: { energy: [2.873, 2.732, 2.644], error: [0.148, 0.109, 0.08] },
  CR: { energy: [2.511, 2.51, 2.515], error: [0.141, 0.097, 0.07] },
};
const chart = curve('Convergence', { x: 'h', y: 'L² error', log: 'xy' });
const errors: Record<string, number[]> = {};
for (let level = 0; level < levels; level++) {
  const cells = 16 << level;
  let dual;
  for (const element of ['P1', 'dG', 'RT', 'CR'] as const) {
    const problem = totalVariation(square(cells), { ...disc, element });
    const tolerance = level === 0 ? 1e-5 : 1e-4;
    const state = await problem.solve({ tolerance, time: ++time });
    const error = state.error(`0.6 * (${data})`);
    chart.add(2 / cells, { [element]: error });
    (errors[element] ??= []).push(error);
    const name = `${element}, ${cells} cells`;
    if ((element === 'P1' || element === 'CR') && level < 3) {
      const own = known[element];
      agree(`${name}, energy`, state.energy, own.energy[level], 0.005);
      agree(`${name}, error`, error, own.error[level], 0.05);
    }
    if (element === 'RT') dual = state;
    if (element !== 'CR' || !dual) continue;
    const means = { values: dual.means(), location: 'cell' } as const;
    dually(`${name}, energy against RT`, state.energy, dual.energy);
    if (level === 0)
      dually(`${name}, distance from RT`, state.error(means), 0);
  }
}

const source = 'Propositions 4 and 7, Theorem 1';
const proved = checker({ tolerance: 0.1, absolute: true, source });
for (const element of levels > 2 ? ['P1', 'CR', 'dG'] : []) {
  const [before, last] = errors[element].slice(-2);
  const order = Math.log2(before / last);
  // For P1 the theory gives only a lower bound.
  if (element !== 'P1') proved(`order of ${element}`, order, 0.5);
  else proved('order of P1, up to 1/4', Math.min(order, 0.25), 0.25);
}
