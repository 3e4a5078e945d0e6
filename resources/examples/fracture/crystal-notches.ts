/**
 * Notched crystals
 *
 * Two equal plates with offset notches tear along different paths, since their lattices are turned differently. A look-alike of the specimen of De Lorenzis et al., whose length is 0.2.
 *
 * @method crystal-fracture
 * @verify length=4 duration=0.2
 * @verify-full
 * @verify-full leftAngle=0 rightAngle=10
 */
import {
  checker,
  crystalFracture,
  type CrystalState,
  curve,
  parameters,
  report,
  shape,
  view,
} from 'lamella';

const { leftAngle, rightAngle, length, viscosity, duration } = parameters(
  {
    leftAngle: { value: -20, unit: '°', help: 'Of the lattice, about z' },
    rightAngle: { value: 25, unit: '°' },
    length: {
      value: 1,
      unit: 'mm',
      min: 0.05,
      max: 4,
      help: 'The toughness follows it, and the cells are half as long',
    },
    viscosity: { value: 50, unit: 'MPa s', min: 0 },
    duration: {
      value: 6,
      unit: 's',
      min: 0,
      help: 'It ends sooner once both plates are broken',
    },
  },
);
view({
  field: 'integrity',
  range: [0, 1],
  warp: 0,
  units: { stress: 'MPa' },
  chart: 'Both plates',
});

const plate = shape
  .rectangle({ size: [18, 50] })
  .subtract(shape.circle({ centre: [0, 20], radius: 2.5 }))
  .subtract(shape.circle({ centre: [18, 30], radius: 2.5 }))
  .mesh({
    element: 'quad',
    size: `${length / 2} + max(0, abs(y - 25) - 8) / 2`,
    curveAngle: 30,
    growth: 1.5,
  });
const sides = ['left', 'right'];
const [left, right] = sides.map((side, k) =>
  plate
    .nameCells(side, () => true)
    .nameBoundary(`${side} top`, (_, y) => y > 49.99)
    .translate([24 * k, 0]),
);

const force = (state: CrystalState, side: string): number =>
  state.reaction(`${side} top`).y;
const peak = (state: CrystalState, side: string): number =>
  state.peakReaction(`${side} top`).y;
const chart = curve('Both plates', {
  x: 'Displacement (mm)',
  y: 'Force (N/mm)',
});
const isBroken = (state: CrystalState): boolean =>
  sides.every((side) => force(state, side) < 0.01 * peak(state, side));
const state = await crystalFracture(left.merge(right), {
  elasticity: { mu: 27260, lambda: 53486.67 },
  orientations: { left: leftAngle, right: rightAngle },
  yieldStress: 345,
  hardening: 250,
  exponent: 10,
  flowRate: 250,
  toughness: 46.55 * length,
  length,
  criticalSlip: 0.1,
  viscosity,
  analysis: 'planeStrain',
  lockingFree: true,
})
  .fix('y0')
  .move('left top', { x: 0, y: '1.2 * t' })
  .move('right top', { x: 0, y: '1.2 * t' })
  .solve({
    until: duration,
    steps: Math.ceil(10 * duration),
    largestChange: 0.15,
    tolerance: 1e-6,
    replay: false,
    onStep: (now) =>
      chart.add(1.2 * now.time, {
        [`left, ${leftAngle}°`]: force(now, 'left'),
        [`right, ${rightAngle}°`]: force(now, 'right'),
      }),
    stopWhen: isBroken,
  });

// The crack's slope in degrees, from its mean height 3 mm to each side of the plate's middle.
const [leftSlope, rightSlope] = [9, 33].map((middle) => {
  const [low, high] = [middle - 3, middle + 3].map((x) => {
    const weight = `(1 - s)^8 * exp(-((x - ${x}) / ${length / 2})^2)`;
    const total = state.integrate(`${weight} + 1e-300`);
    return state.integrate(`y * ${weight}`) / total;
  });
  return (Math.atan2(high - low, 6) * 180) / Math.PI;
});
const [leftPeak, rightPeak] = sides.map((side) => peak(state, side));
report({ leftPeak, rightPeak, leftSlope, rightSlope });

const near = checker({ source: 'De Lorenzis et al. (2016), in kind' });
const holds = (name: string, is: boolean) => near(name, Number(is), 1, 0);
const swelling = state.integrate('abs(tr(Ep))');
near('volume change by slip', swelling, 0, 1e-12, 'invariant');
if (duration >= 6) {
  holds('both plates are broken', isBroken(state));
  if (leftAngle === -20 && rightAngle === 25)
    holds('the slopes differ by over 5°', rightSlope - leftSlope > 5);
  if (leftAngle === 0 && rightAngle === 10)
    holds('the peak is higher at 10°', rightPeak > leftPeak);
}
