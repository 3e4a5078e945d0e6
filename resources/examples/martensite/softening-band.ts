/**
 * Bands from a weak spot
 *
 * Two martensite bands cross at a spot with a lower threshold. A weak strip at 45° transforms alone, and then the plate reloads.
 *
 * @method martensite-softening
 * @verify weak=strip
 * @verify-full weak=spot
 */
import {
  check,
  curve,
  parameters,
  rectangle,
  report,
  softeningMartensite,
  view,
} from 'lamella';

const { weak, steps } = parameters({
  weak: { value: 'spot', choices: ['spot', 'strip'] },
  steps: {
    value: 30,
    integer: true,
    min: 1,
    help: 'Each takes 0.4 s, and adds 0.02 % of strain',
  },
});
view({
  field: 'martensite',
  range: [0, 1],
  edges: false,
  units: { stress: 'MPa' },
  chart: 'Pull',
});

const isStrip = weak === 'strip';
const inside = isStrip
  ? '(x + y > 2) * (x + y < 2.125)'
  : '((x - 1.5)^2 + (y - 0.5)^2 < 0.01)';
const mesh = rectangle({
  size: [3, 1],
  cells: [24, 8],
  element: 'triangle6',
  diagonals: 'crossed',
});
const plate = softeningMartensite(mesh.namePoint('pin', [0, 0]), {
  elasticity: { young: 2e5, poisson: 0.3 },
  variants: [[0.1, -0.1]],
  interaction: 0.1,
  threshold: `0.2 - 0.02 * ${inside}`,
  mobility: 10,
});
if (isStrip)
  plate.fix('x0', 'x').fix('pin', 'y').move('x1', { x: '0.0015 * t' });
else plate.fix('x0').move('x1', { x: '0.0015 * t', y: 0 });

const source = 'A separate NumPy implementation';
const references: Record<number, number> = isStrip
  ? { 4: 1.965, 8: 1.002, 12: 2.967 }
  : { 4: 2.74, 12: 2.2 };
const tolerance = isStrip ? 0.01 : 0.03;
const chart = curve('Pull', { x: 'Strain', y: 'Mean stress (MPa)' });
const last = await plate.solve({
  until: 0.4 * steps,
  steps,
  onStep(state) {
    const [time, stress] = [
      Number(state.time.toFixed(9)),
      state.mean('sigma.xx'),
    ];
    chart.add(0.0005 * time, stress);
    if (time in references)
      check(`mean stress at ${time} s`, stress, {
        reference: references[time],
        tolerance,
        absolute: isStrip,
        source,
      });
    if (!isStrip || time !== 8) return;
    const exactly = { tolerance: 1e-9, source };
    check('area with c > 0.95', state.mean('c > 0.95'), {
      reference: 1 / 24,
      ...exactly,
    });
    check(
      'martensite outside the strip',
      state.mean(`c * (1 - ${inside})`),
      { reference: 0, ...exactly },
    );
  },
});
report({ stress: last.mean('sigma.xx'), martensite: last.mean('c') });
