/**
 * Convergence of the heat stencils
 *
 * All schemes on one chart, for the four examples of Idesman and Dey. A and B are transient; B and D have a source.
 *
 * @method heat-optimal-stencils
 * @verify
 * @verify gradients=true
 * @verify example=B
 * @verify example=C
 * @verify example=C aspect=0.5
 * @verify example=D
 */
import {
  checker,
  curve,
  parameters,
  stencilHeat,
  table,
  view,
} from 'lamella';

const { example, aspect, gradients } = parameters({
  example: { value: 'A', choices: ['A', 'B', 'C', 'D'] },
  aspect: {
    value: 1,
    min: 0.125,
    max: 1,
    help: 'Height of a cell over its width',
  },
  gradients: {
    value: false,
    help: 'Prescribes the gradient at x = 1 and y = 1',
  },
});
view({ field: 'error', colours: 'diverging', chart: 'Convergence' });

// Each solution is exp(p y + r t) sin(q π x).
const { p, q, r, until } = {
  A: { p: 4, q: 5.5, r: 100 * (16 - (5.5 * Math.PI) ** 2), until: 1e-4 },
  B: { p: 4, q: 5, r: Math.PI, until: 1 },
  C: { p: 5 * Math.PI, q: 5, r: 0, until: 0 },
  D: { p: 6 * Math.PI, q: 8.5, r: 0, until: 0 },
}[example];
const diffusivity = until ? 100 : 1;
const growth = until ? 'exp(p*y + r*t)' : 'exp(p*y)';
const exact = `${growth} * sin(q*pi*x)`;
const fixed = { temperature: exact };
const problem = {
  diffusivity,
  exact,
  constants: { p, q, r, a: diffusivity },
  initial: until ? exact : undefined,
  source: 'BD'.includes(example)
    ? `(r - a * (p^2 - (q*pi)^2)) * ${exact}`
    : 0,
  edges: gradients
    ? {
        x0: fixed,
        y0: fixed,
        x1: { gradient: `${growth} * q*pi * cos(q*pi*x)` },
        y1: { gradient: `p * ${exact}` },
      }
    : fixed,
};

const axes = { x: 'h', y: 'Largest error', log: 'xy' } as const;
const chart = curve('Convergence', axes);
const schemes = until
  ? (['opt', 'ige', 'mir', 'q9', 'lumped', 'lumpedIge'] as const)
  : (['opt2', 'opt1', 'opt', 'ige', 'mir', 'q9'] as const);
const errors: Record<string, number[]> = {};
for (const scheme of schemes) {
  for (const cells of [8, 16, 32]) {
    const saveEvery = scheme === schemes[0] && cells === 16 ? 20 : 0;
    const plate = stencilHeat({
      ...problem,
      scheme,
      cells: [cells, 2 * Math.round(cells / aspect / 2)],
    });
    const { maxError } = await plate.solve(
      until
        ? { until, steps: 20, integrator: 'radau9', saveEvery }
        : { saveEvery },
    );
    chart.add(1 / cells, { [scheme]: maxError });
    (errors[scheme] ??= []).push(maxError);
  }
}

// Round-off hides the finest grid of the two highest orders.
function order(scheme: string): number {
  const [coarse, fine] = errors[scheme].slice(
    /opt\d/.test(scheme) ? 0 : 1,
  );
  return Math.log2(coarse / fine);
}
const rows = schemes.map((scheme) => ({ scheme, order: order(scheme) }));
table('Orders', rows);

const key = `${example} ${aspect}${gradients ? ' gradients' : ''}`;
const knownErrors = {
  'A 1': { opt: [0.06352, 1.809e-4, 6.698e-7] },
  'A 1 gradients': { opt: [0.1131, 2.583e-4, 8.646e-7] },
  'B 1': { opt: [4.482, 0.01036, 3.654e-5] },
  'C 1': { opt1: [0.2679, 2.17e-5], opt2: [8.164e-3, 4e-8] },
  'C 0.5': { opt1: [0.2781, 1.937e-5], opt2: [2.293, 5.419e-4, 1.3e-7] },
  'D 1': { opt2: [17.15, 6.8e-6] },
}[key];
const knownOrders = {
  'A 1': { opt: 8, ige: 4, mir: 4, lumped: 4, lumpedIge: 2 },
  'A 1 gradients': { opt: 8 },
  'B 1': { opt: 8 },
  'C 1': { opt1: 14, opt2: 18, ige: 6, mir: 6 },
  'C 0.5': { opt1: 14, opt2: 12, ige: 4, mir: 4 },
}[key];
const agrees = checker({ source: `Example ${example}, recomputed` });
for (const [scheme, own] of Object.entries(knownErrors ?? {}))
  own.forEach((known: number, k: number) => {
    // Steady errors near round-off are less certain.
    const decade = [1e-5, 1e-6, 1e-7, 0].findIndex((low) => known > low);
    const within = [0.02, 0.05, 0.1, 0.15][until ? 0 : decade];
    agrees(
      `${scheme}, h = 1/${8 << k}`,
      errors[scheme][k],
      known,
      within,
    );
  });
const near = checker({ source: 'Idesman and Dey 2020', absolute: true });
for (const [scheme, known] of Object.entries(knownOrders ?? {}))
  near(`order of ${scheme}`, order(scheme), known, 0.7);
