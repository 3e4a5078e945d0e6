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
  check,
  curve,
  parameters,
  rectangle,
  totalVariation,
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
const agree = (
  name: string,
  value: number,
  reference: number,
  tolerance: number,
  source: string,
) => check(name, value, { reference, tolerance, source });
let time = 0;

// The mesh has no edges along this jump, so P0 measures a staircase.
const stairs = await totalVariation(square(32), {
  data: 'x + y > 0',
  alpha: 1e4,
  element: 'P0',
}).solve({ time });
agree(
  'P0, length of a diagonal',
  stairs.variation ?? 0,
  4,
  2 / 32,
  'closed form: √2 too long',
);

const coarse = totalVariation(square(16), disc);
const { flow } = await coarse.solve({
  solver: 'flow',
  step: 100,
  time: ++time,
});
const rise = flow ? flow.energy + flow.dissipated - flow.start : NaN;
agree(
  'flow, rise of the energy',
  Math.max(0, rise),
  0,
  1e-12,
  'Proposition 9',
);
const first = await coarse.solve({
  solver: 'primalDual',
  time: ++time,
});
const second = await coarse.solve({ solver: 'admm', time: ++time });
const apart = second.error({
  values: first.nodalValues(),
  location: 'point',
});
agree('ADMM, distance from primal-dual', apart, 0, 1e-3, 'Theorem 2');

const known = {
  P1: { energy: [2.873, 2.732, 2.644], error: [0.148, 0.109, 0.08] },
  CR: { energy: [2.511, 2.51, 2.515], error: [0.141, 0.097, 0.07] },
};
const chart = curve('Convergence', { x: 'h', y: 'L² error', log: 'xy' });
const errors: Record<string, number[]> = {
  P1: [],
  dG: [],
  RT: [],
  CR: [],
};
for (let level = 0; level < levels; level++) {
  const cells = 16 << level;
  let dual;
  for (const element of ['P1', 'dG', 'RT', 'CR'] as const) {
    const problem = totalVariation(square(cells), { ...disc, element });
    const tolerance = level === 0 ? 1e-5 : 1e-4;
    const state = await problem.solve({ tolerance, time: ++time });
    const error = state.error(`0.6 * (${data})`);
    chart.add(2 / cells, { [element]: error });
    errors[element].push(error);
    const name = `${element}, ${cells} cells`;
    if ((element === 'P1' || element === 'CR') && level < 3) {
      const own = known[element];
      agree(
        `${name}, energy`,
        state.energy,
        own.energy[level],
        0.005,
        'recomputed',
      );
      agree(
        `${name}, error`,
        error,
        own.error[level],
        0.05,
        'recomputed',
      );
    }
    if (element === 'RT') dual = state;
    if (element !== 'CR' || !dual) continue;
    const distance = state.error({
      values: dual.means(),
      location: 'cell',
    });
    agree(
      `${name}, energy against RT`,
      state.energy,
      dual.energy,
      1e-3,
      'Proposition 5',
    );
    if (level === 0)
      agree(
        `${name}, distance from RT`,
        distance,
        0,
        1e-3,
        'Proposition 5',
      );
  }
}

for (const element of levels > 2 ? ['P1', 'CR', 'dG'] : []) {
  const [before, last] = errors[element].slice(-2);
  const order = Math.log2(before / last);
  // For P1 the theory gives only a lower bound.
  const isBound = element === 'P1';
  check(
    `order of ${element}${isBound ? ', up to 1/4' : ''}`,
    isBound ? Math.min(order, 0.25) : order,
    {
      reference: isBound ? 0.25 : 0.5,
      tolerance: 0.1,
      absolute: true,
      source: 'Propositions 4 and 7, Theorem 1',
    },
  );
}
