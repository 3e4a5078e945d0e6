/**
 * Laminates of three energies
 *
 * Layers within layers lower a non-convex energy to its envelope, or nearly. With nested wells, the greedy choice fails.
 *
 * @method envelope-hroc
 * @verify points=9
 * @verify-full samples=5000
 * @verify-full name=double-well points=81
 * @verify-full name=nested-wells samples=1200
 */
import {
  type Checker,
  checker,
  curve,
  doubleWellEnergy,
  energyDensity,
  kohnStrangEnergy,
  laminateEnvelope,
  type LaminateEnvelope,
  type LaminateOptions,
  parameters,
  report,
  surveyEnvelopes,
  view,
} from 'lamella';

const { name, samples, points } = parameters({
  name: {
    value: 'kohn-strang',
    choices: ['kohn-strang', 'double-well', 'nested-wells'],
  },
  samples: { value: 1000, integer: true, min: 10, help: 'Along a line' },
  points: { value: 41, integer: true, min: 2, help: 'Along the plane' },
});
view({ field: 'energy − laminate', contours: 12 });

const diag = (...d: number[]) =>
  d.map((x, i) => d.map((_, j) => (i === j ? x : 0)));
const exactly = checker({ absolute: true, source: 'Closed form' });
const near: Checker = (...all) => samples >= 1000 && exactly(...all);
const apart = 'Recomputed from the algorithm of Köhler et al. (2024)';
const square = { s: [-1, 1], t: [-1, 1], axes: ['F11', 'F22'] } as const;
const plane = { ...square, F: '[[s, 0], [0, t]]', points };

async function largestError(laminate: LaminateEnvelope, F = plane.F) {
  const both = { laminate, exact: laminate.energy.exact };
  const survey = await surveyEnvelopes(both, { ...plane, F });
  await survey.show({ error: survey.difference('laminate', 'exact') });
  return survey.largest('laminate', 'exact');
}

if (name === 'kohn-strang') {
  const energy = kohnStrangEnergy();
  const laminate = laminateEnvelope(energy, { radius: 2, samples });
  const error = await largestError(laminate);
  const F = [
    [0.2, 0.1],
    [0.1, 0.3],
  ];
  const point = laminate.at(F);
  const { value: relaxed, stress } = point;
  point.tabulate();
  report({ energy: energy.value(F), relaxed, error });

  const boundWith = (options: LaminateOptions) =>
    laminateEnvelope(energy, options).at(F).value;
  near('energy', energy.value(F), 1.095445, 1e-6);
  near('relaxed, between 0.9 and 0.903', relaxed, 0.9015, 0.0015, apart);
  for (const [k, P] of [1.4, 0.2, 0.2, 1.6].entries())
    near(`stress ${k + 1}`, stress.flat()[k], P, 0.1);
  for (const [k, known] of [0.94703, 0.9123].entries()) {
    const bound = boundWith({ radius: 1, samples: 5000, depth: k + 1 });
    near(`depth ${k + 1}`, bound, known, 1e-3, apart);
  }
  const figure = 'Köhler et al. (2024), Fig. 4.3';
  if (points === 41) near('largest error', error, 0.0475, 0.0075, figure);
  const kink = laminate.at(diag(0.5, 0));
  near('energy with a phase on the kink', kink.value, 1, 1e-6);
  near('stress with a phase on the kink', kink.stress[0][0], 2, 1e-6);

  for (const other of [0, 1, 't'] as const) {
    const [path, exact] = [`t, ${other}`, `exact, t, ${other}`];
    const styles = { [exact]: 'dashed' } as const;
    const chart = curve('Stress at diagonal F', {
      x: 't',
      y: 'P11',
      styles,
    });
    for (let t = 0.02; t < 1.2; t += 0.04) {
      const own = diag(t, other === 't' ? t : other);
      chart.add(t, {
        [path]: laminate.at(own).stress[0][0],
        [exact]: energy.exact.stress(own)[0][0],
      });
    }
  }
  const axes = { x: 'Samples', y: 'Error', log: 'xy' } as const;
  const errors = curve('Convergence', axes);
  for (let count = 16; count <= 4 * samples; count *= 2)
    errors.add(count, boundWith({ radius: 2, samples: count }) - 0.9);
} else if (name === 'double-well') {
  const energy = doubleWellEnergy({ dimension: 3 });
  const options = { radius: 2, samples, leastGain: 1e-4 };
  const laminate = laminateEnvelope(energy, options);
  const F = '[[s, 0, 0], [0, t, 0], [0, 0, 0]]';
  const error = await largestError(laminate, F);
  const relaxed = laminate.at(diag(0, 0, 0)).value;
  report({ relaxed, error });
  near('relaxed at F = 0', relaxed, 0, 1e-8);
} else {
  // Its envelope is 0 at F = 0, but only by way of a first split that gains little.
  const energy = energyDensity(
    '((s1^2 - 9)^2 + (s2^2 - 9)^2) * ((norm(F) - 1)^2 + 1)',
  );
  const laminate = laminateEnvelope(energy, { radius: 4, samples });
  await (await surveyEnvelopes({ laminate }, plane)).show();
  const relaxed = laminate.at(diag(0, 0)).value;
  report({ energy: energy.value(diag(0, 0)), relaxed });
  near('upper bound at F = 0', relaxed, 142.95, 0.1, apart);
}
