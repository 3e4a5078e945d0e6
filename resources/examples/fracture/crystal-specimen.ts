/**
 * I-shaped crystal
 *
 * Slip gathers at the shoulders and the centre of a tensile specimen, and the centre tears. A look-alike of the specimen of De Lorenzis et al., whose length is 0.2.
 *
 * @method crystal-fracture
 * @verify length=4 duration=0.05
 * @verify-full
 */
import {
  check,
  crystalFracture,
  type CrystalState,
  parameters,
  rectangle,
  report,
  view,
} from 'lamella';

const { angle, length, viscosity, duration } = parameters({
  angle: { value: 0, unit: '°', help: 'Of the lattice, about z' },
  length: {
    value: 1,
    unit: 'mm',
    min: 0.05,
    max: 4,
    help: 'The toughness follows it, and the cells are half as long',
  },
  viscosity: { value: 50, unit: 'MPa s', min: 0 },
  duration: {
    value: 2,
    unit: 's',
    min: 0,
    help: 'It ends sooner once the specimen is broken',
  },
});
view({
  field: 'degradation',
  range: [0, 1],
  warp: 0,
  units: { stress: 'MPa' },
});

// A gauge of 12 × 40, fillets of radius 10, and heads that are 20 wide.
const cells = [24, 80].map((count) => 2 * Math.ceil(count / length / 2));
const mesh = rectangle({ origin: [-1, -1], size: 2, cells }).map(
  (u, v) => {
    const y = 20 * v + 15 * v ** 5;
    const along = Math.min(8, Math.max(0, Math.abs(y) - 20));
    return [u * (16 - Math.sqrt(100 - along ** 2)), y];
  },
);
const specimen = crystalFracture(mesh, {
  ...{ elasticity: { mu: 27260, lambda: 53486.67 }, orientation: angle },
  ...{ yieldStress: 345, hardening: 250, exponent: 10, flowRate: 250 },
  ...{ toughness: 46.55 * length, length, criticalSlip: 0.1, viscosity },
  ...{ analysis: 'planeStrain', lockingFree: true },
})
  .fix('y0')
  .move('y1', { x: 0, y: '10 * t' });

const share = (state: CrystalState): number =>
  state.reaction('y1').y / state.peakReaction('y1').y;
const pull = (least: number): Promise<CrystalState> =>
  specimen.solve({
    ...{
      until: duration,
      steps: Math.ceil(30 * duration),
      largestChange: 0.15,
      tolerance: 1e-6,
    },
    stopWhen: (state) => share(state) < least,
  });
const softened = await pull(0.9);
const state = softened.time < duration ? await pull(0.01) : softened;
report({
  peakForce: state.peakReaction('y1').y,
  forceLeft: share(state),
  elongation: 10 * state.time,
});

// A high power picks out the place where a field is largest, here by its distance from the centre.
const place = (field: string): number =>
  softened.integrate(`norm(X) * (${field})^60`) /
  softened.integrate(`(${field})^60`);
const source = 'De Lorenzis et al. (2016), in kind';
check('volume change by slip', state.integrate('abs(tr(Ep))'), {
  reference: 0,
  tolerance: 1e-11,
  source: 'invariant',
});
if (duration >= 2) {
  check('share of the peak force left', share(state), {
    reference: 0,
    tolerance: 0.01,
    source,
  });
  check(
    'place of the first damage, against that of most slip',
    place('1 - g'),
    { reference: place('ep'), tolerance: length, absolute: true, source },
  );
}
