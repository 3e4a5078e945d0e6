/**
 * Onset and rate of softening
 *
 * A point transforms ever faster under a constant stress. The turn of its lattice decides which variant starts, and at what stress.
 *
 * @method martensite-softening
 * @verify
 */
import {
  check,
  curve,
  parameters,
  rectangle,
  report,
  softeningMartensite,
} from 'lamella';

const { stress, alpha, steps } = parameters({
  stress: { value: 3.5, unit: 'MPa', min: 3.01 },
  alpha: {
    value: 0.5,
    min: 0.5,
    max: 1,
    help: '0.5 is the trapezoidal rule',
  },
  steps: { value: 40, integer: true, min: 1 },
});
const variants = [
  [0.1, -0.1],
  [-0.1, 0.1],
];
const law = {
  elasticity: { young: 2e5, poisson: 0.3 },
  variants,
  interaction: 0.1,
  threshold: 0.2,
  mobility: 10,
};
const square = rectangle({ cells: 1, element: 'triangle' }).namePoint(
  'pin',
  [0, 0],
);
const point = square.without((x, y) => y > x);
const closedForm = { tolerance: 0.005, source: 'Closed form' };

// The rate is σ − 3 + 2c.
const exact = (time: number) => ((stress - 3) / 2) * Math.expm1(2 * time);
const end = Math.log1p(2 / (stress - 3)) / 2;
const chart = curve('Constant stress', {
  x: 't (s)',
  y: 'Martensite',
  styles: { computed: 'dots' },
});
const crept = await softeningMartensite(square, {
  ...law,
  variants: [variants[0]],
  alpha,
})
  .fix('x0', 'x')
  .fix('pin', 'y')
  .traction('x1', { x: `${stress} * (t >= 0)` })
  .solve({
    until: 0.99 * end,
    steps,
    saveEvery: 0,
    onStep: ({ time, fractions }) =>
      chart.add(time, { computed: fractions[1], exact: exact(time) }),
  });
const [left, c] = crept.fractions;
const duration = crept.time + left / (stress - 3 + c + 1);
report({ duration });
if (alpha === 0.5 && steps >= 40)
  check('time to c = 1', duration, { reference: end, ...closedForm });

const jumped = await softeningMartensite(point, law)
  .move('body', { x: '1e-3 * x', y: '-1e-3 * y' })
  .solve({ until: 1e-4, steps: 1, saveEvery: 0 });
[0.00747395, 0].forEach((reference, k) =>
  check(`c${k + 1} after one step`, jumped.fractions[k + 1], {
    reference,
    tolerance: 1e-8,
    absolute: true,
    source: 'Closed form of one implicit step',
  }),
);

for (const [orientation, variant, onset] of [
  [0, 1, 3],
  [30, 1, 6],
  [60, 2, 6],
]) {
  const state = await softeningMartensite(point, { ...law, orientation })
    .fix('pin', 'y')
    .move('body', { x: '4e-5 * x' })
    .solve({ until: 1e3, steps: 2, saveEvery: 0 });
  check(`onset at ${orientation}°`, state.mean('sigma.xx'), {
    reference: onset,
    ...closedForm,
  });
  check(
    `share of variant ${variant} at ${orientation}°`,
    state.fractions[variant] / state.mean('c'),
    { reference: 1, ...closedForm },
  );
  if (orientation === 0)
    check('strain at the onset', state.mean('eps.xx - 0.1 * c1'), {
      reference: 1.365e-5,
      ...closedForm,
    });
}
