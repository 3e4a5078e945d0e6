/**
 * Conjugate twin bands
 *
 * Under tension along the c-axis, a round nucleus in magnesium grows
 * into two crossing bands. A slight shear beforehand picks one of them.
 * The paper has height=500 cellSize=2.5.
 *
 * @method twinning-plasticity
 * @verify height=70 preShear=0.0002
 * @verify-full
 * @verify-full height=120 cellSize=3.4 preShear=-0.0002 rate=0.01
 * @verify-full height=70 mixing=rankOne
 */
import {
  checker,
  parameters,
  rectangle,
  report,
  twinKinematics,
  twinningCrystal,
  view,
} from 'lamella';

const { height, cellSize, preShear, strain, rate, mixing } = parameters({
  height: { value: 200, unit: 'nm', min: 40 },
  cellSize: { value: 5, unit: 'nm', min: 0 },
  preShear: { value: 0, help: 'Along x, before the tension' },
  strain: { value: 0.04, min: 0 },
  rate: { value: 0.1, unit: '1/s', min: 0 },
  mixing: { value: 'logarithmic', choices: ['logarithmic', 'rankOne'] },
});
view({
  time: 0.01 + (0.7 * strain) / rate,
  edges: false,
  units: { 'lattice angle': '°', stress: 'MPa' },
});

// With this shape, a band along a diagonal closes on itself.
const { elongation, angle } = twinKinematics({ cOverA: 1.624 });
const size = [elongation * height, height];
const cells = size.map((side) => 2 * Math.ceil(side / cellSize / 2));
const crystal = twinningCrystal(rectangle({ size, cells }), {
  twin: { cOverA: 1.624 },
  // prettier-ignore
  elasticity: { c11: 63.5e3, c33: 66.5e3, c12: 25.9e3, c13: 21.7e3, c44: 18.4e3 },
  strengths: { twin: 15 },
  twinSpeed: 100,
  interfaceEnergy: 150,
  interfaceLength: 5,
  couplingPenalty: 5e3,
  mixing,
  nuclei: [{ centre: [size[0] / 2, height / 2], radius: 10 }],
});
await crystal
  .deform([
    [0, preShear / 0.01],
    [0, 0],
  ])
  .solve({ until: 0.01, steps: 1 });
crystal.deform({ rate });
// Two bands are an unstable balance, which only symmetry keeps up.
const isSingle = preShear !== 0 || mixing === 'rankOne';
const before = await crystal.solve({
  until: 0.01 + (0.8 * strain) / rate,
  steps: 12,
  stable: isSingle,
});
const stresses: number[] = [];
const state = await crystal.solve({
  until: 0.01 + strain / rate,
  steps: 4,
  onStep: ({ meanStress }) =>
    stresses.push(meanStress.yy - meanStress.xx),
});

// In a periodic cell the matrix turns too, so angles are taken from it.
const at = (x: number, y: number): number =>
  state.latticeAngle([x * size[0], y * height]) -
  state.latticeAngle([size[0] / 2, 0]);
const [rising, falling] = [at(0.25, 0.25), at(0.25, 0.75)];
const stress = stresses.reduce((a, b) => a + b) / stresses.length;
const twinningStrain =
  (0.2 * strain) / (state.twinFraction - before.twinFraction);
report({ rising, falling, stress, twinningStrain });
const near = checker({ absolute: true, source: 'a sharp twin' });
if (isSingle && preShear >= 0)
  near('rising band', rising, 90 + angle, 0.5);
else if (isSingle) near('falling band', falling, 90 - angle, 0.5);
else
  near(
    'χ of the lesser band',
    Math.min(
      ...[0.25, 0.75].map((y) =>
        state.fractionAt([size[0] / 4, y * height]),
      ),
    ),
    1,
    0.2,
  );
if (isSingle && rate <= 0.01) {
  near('σ22 − σ11', stress, 30, 3);
  near('twinning strain', twinningStrain, 0.0744, 0.0074);
}
