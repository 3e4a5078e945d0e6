/**
 * I-shaped crystal
 *
 * Bands of slip from the shoulders of a tensile specimen cross at its centre, where it tears in a diamond. A look-alike of the specimen of De Lorenzis et al., whose length is 0.2.
 *
 * @method crystal-fracture
 * @verify gauge=16 length=4
 * @verify-full
 * @verify-full gauge=16 length=2 viscosity=0
 * @verify-full gauge=16 length=3 thickness=6 angle=20
 */
import {
  checker,
  crystalFracture,
  type CrystalState,
  parameters,
  rectangle,
  report,
  view,
} from 'lamella';

const { angle, gauge, thickness, length, viscosity, duration } =
  parameters({
    angle: { value: 0, unit: '°', help: 'Of the lattice, about z' },
    gauge: {
      value: 22,
      unit: 'mm',
      min: 4,
      help: 'The length between the fillets',
    },
    thickness: {
      value: 0,
      unit: 'mm',
      min: 0,
      help: 'Of a 3D body with free faces. 0 is plane strain',
    },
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
  chart: 'Force on y1',
});

// A gauge 12 wide, fillets of radius 10, and heads that are 20 wide.
const cells = [12, gauge + 8].map((span) => 2 * Math.ceil(span / length));
const plate = rectangle({ origin: [-1, -1], size: 2, cells }).map(
  (u, v) => {
    const y = (gauge / 2 + 4) * v + 9 * v ** 5;
    const along = Math.min(8, Math.max(0, Math.abs(y) - gauge / 2));
    return [u * (16 - Math.sqrt(100 - along ** 2)), y];
  },
);
const layers = Math.ceil((2 * thickness) / length);
const mesh = layers
  ? plate.extrude({ height: thickness, layers })
  : plate;
const specimen = crystalFracture(mesh, {
  elasticity: { mu: 27260, lambda: 53486.67 },
  orientation: angle,
  yieldStress: 345,
  hardening: 250,
  exponent: 10,
  flowRate: 250,
  toughness: 46.55 * length,
  length,
  criticalSlip: 0.1,
  viscosity,
  analysis: layers ? '3d' : 'planeStrain',
  lockingFree: true,
})
  .fix('y0')
  .move('y1', [0, '10 * t', 0].slice(0, mesh.dimension));

const share = (state: CrystalState): number =>
  state.reaction('y1').y / state.peakReaction('y1').y;
const least = (state: CrystalState): number =>
  state.nodalIntegrities().reduce((a, b) => Math.min(a, b));
const pull = (
  stopWhen: (state: CrystalState) => boolean,
): Promise<CrystalState> =>
  specimen.solve({
    until: duration,
    steps: Math.ceil(30 * duration),
    largestChange: 0.15,
    tolerance: 1e-6,
    stopWhen,
  });
const early = await pull((now) => least(now) < 0.8);
const state =
  early.time < duration ? await pull((now) => share(now) < 0.01) : early;

// A high power picks out the places where a field is largest.
const atMost = (field: string, value: string): number =>
  early.integrate(`${value} * (${field})^60`) /
  early.integrate(`(${field})^60 + 1e-300`);
report({
  peakForce: state.peakReaction('y1').y,
  forceLeft: share(state),
  elongation: 10 * state.time,
  onsetHeight: atMost('1 - s', 'abs(y)'),
});

const near = checker({ source: 'De Lorenzis et al. (2016), in kind' });
const swelling = state.integrate('abs(tr(Ep))');
near('volume change by slip', swelling, 0, 1e-11, 'invariant');
if (duration >= 2) {
  near('share of the peak force left', share(state), 0, 0.01);
  const slip = atMost('1 - s', 'ep');
  near('slip where the crack starts', slip, atMost('ep', 'ep'), 0.1);
  if (
    gauge === 22 &&
    length === 1 &&
    viscosity === 50 &&
    !angle &&
    !layers
  ) {
    const s = (x: number, y: number) => state.integrity([x, y]);
    const rim = Math.max(s(0, 3), s(2, 2), s(4, 0));
    near('s on the diamond, over s in it', rim / s(0, 0), 0, 0.5);
  }
}
