/**
 * Twinning and slip at a point
 *
 * One periodic element of magnesium under shear, under tension along its
 * c-axis, and under both; last, with slip alone.
 *
 * @method twinning-plasticity
 * @verify
 */
import {
  check,
  checker,
  curve,
  rectangle,
  twinKinematics,
  twinningCrystal,
  type TwinningState,
  view,
} from 'lamella';

view({ chart: 'Response' });
const twin = { cOverA: 1.624 };
const chart = curve('Response', { x: 'Strain', y: 'Stress (MPa)' });
let onset = 0;

function element(
  name: string,
  angle: number,
  strengths: Record<string, number> = { twin: 15, basal: 15 },
) {
  const crystal = twinningCrystal(rectangle({ cells: 1 }), {
    twin,
    // prettier-ignore
    elasticity: { c11: 63.5e3, c33: 66.5e3, c12: 25.9e3, c13: 21.7e3, c44: 18.4e3 },
    strengths,
    hardening: 400,
    slipRate: 1,
    twinSpeed: 100,
    interfaceEnergy: 150,
    interfaceLength: 5,
    couplingPenalty: 5e3,
  }).deform({ rate: 0.01, angle });
  const onStep = (state: TwinningState): void => {
    const { xx, yy, vonMises } = state.meanStress;
    if (name === 'tension' && state.twinFraction === 0)
      onset = Math.max(onset, yy - xx);
    chart.add(state.equivalentStrain, { [name]: vonMises });
  };
  return (until: number, steps = 40) =>
    crystal.solve({
      until,
      steps,
      onStep,
      saveEvery: angle === 90 ? 10 : 0,
    });
}

const near = checker({
  absolute: true,
  source: 'an independent integration',
});

const sheared = await element('shear', 90)(5);
near('90°: η', sheared.twinFraction, 0, 0);
near('90°: slip', sheared.slip, 0.08395, 0.0004);
near('90°: σ12', sheared.meanStress.xy, 48.83, 0.24);

const tension = element('tension', 0);
await tension(0.8, 2);
await tension(0.9, 40);
const { elongation, shear } = twinKinematics(twin);
check('σ22 − σ11 at the onset', onset, {
  reference:
    ((4 * 150) / (Math.PI * 5) + 15 * shear) / Math.log(elongation),
  tolerance: 0.005,
  source: 'closed form',
});
for (const [until, eta, stress] of [
  [2, 0.1995, 335.6],
  [4, 0.541, 15.6],
]) {
  const { twinFraction, meanStress } = await tension(until, 20);
  near(`η at ${until}%`, twinFraction, eta, 0.002);
  near(`stress at ${until}%`, meanStress.vonMises, stress, 2);
}
const both = await element('tension and shear', 22.5)(4, 100);
near('22.5°: η', both.twinFraction, 0.4895, 0.0049);
near('22.5°: slip', both.slip, 0.02515, 0.00025);
near('22.5°: σ12', both.meanStress.xy, 25.33, 0.25);
const slid = await element('no twinning', 0, {
  basal: 15,
  pyramidal: 150,
})(2);
near('no twinning: slip', slid.slip, 0.03074, 0.00015);
near('no twinning: stress', slid.meanStress.vonMises, 342.7, 1.7);
