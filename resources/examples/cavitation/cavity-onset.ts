/**
 * The critical stretch, three ways
 *
 * The cavity's radius against the stretch for one material: by finite elements with a tiny flaw, by collocation with none, and by the radial equation. A uniform grid opens far too early.
 *
 * @method cavitation-fem
 * @verify points=1
 * @verify-full
 */
import {
  cavityDisc,
  cavityRing,
  check,
  curve,
  normEnergy,
  parameters,
  radialCavity,
  report,
  view,
} from 'lamella';

const { kappa, p, flaw, points } = parameters({
  kappa: { value: 0.6666666666666666, min: 0.1, max: 2 },
  p: { value: 1.5, min: 1, max: 1.7 },
  flaw: {
    value: 1e-6,
    min: 1e-10,
    max: 0.5,
    help: 'For the finite elements',
  },
  points: { value: 12, integer: true, min: 1 },
});
view({ field: 'smaller stretch', chart: 'Cavity against stretch' });

const energy = normEnergy({ kappa, p, h: '(d - 1)^2 / 2 + 1 / d' });
const radial = radialCavity(energy);
const { criticalStretch } = radial;
report({ criticalStretch });

const styles = {
  'finite elements': 'dots',
  'collocation, graded': 'dots',
  'collocation, 20 equal layers': 'dashed',
  'critical stretch': 'dashed',
} as const;
const chart = curve('Cavity against stretch', {
  x: 'Stretch',
  y: 'Radius',
  styles,
});
const last = 1.3 * criticalStretch;
const addRadial = (stretch: number) =>
  chart.add(stretch, {
    'radial equation': radial.solve({ stretch }).radius,
  });
addRadial(1);

const ring = cavityRing({ energy, flaw, layers: 12, sectors: 24 });
const graded = cavityDisc({
  energy,
  layers: 160,
  sectors: 1,
  grading: 3,
});
const uniform = cavityDisc({ energy, layers: 20, sectors: 1 });
const isPaper = kappa === 2 / 3 && p === 1.5 && flaw <= 1e-6;
for (let k = 1; k <= points; k++) {
  const boundary = 1 + ((last - 1) * k) / points;
  const options = {
    boundary,
    solver: 'newton',
    shows: 'nothing',
  } as const;
  const [elements, fine, coarse] = [
    await ring.solve(options),
    await graded.solve(options),
    await uniform.solve(options),
  ];
  await elements.show(boundary);
  chart.add(boundary, {
    'finite elements': elements.radius,
    'collocation, graded': fine.radius,
    'collocation, 20 equal layers': coarse.radius,
  });
  if (!isPaper || Math.abs(boundary - criticalStretch) < 0.1) continue;
  const exact = {
    reference: radial.solve({ stretch: boundary }).radius,
    tolerance: 0.003,
    absolute: true,
    source: 'Radial equation',
  };
  check(`elements at ${boundary.toFixed(2)}`, elements.radius, exact);
  check(`collocation at ${boundary.toFixed(2)}`, fine.radius, exact);
}

for (let k = 0; k < 60; k++)
  addRadial(criticalStretch + (last - criticalStretch) * (k / 59) ** 2);
for (const radius of [0, radial.solve({ stretch: last }).radius])
  chart.add(criticalStretch, { 'critical stretch': radius });

if (isPaper) {
  const close = { tolerance: 1e-5, source: 'Separate computation' };
  check('critical stretch', criticalStretch, {
    reference: 1.53934,
    ...close,
  });
  check('det F at the cavity', radial.solve({ stretch: 2 }).determinant, {
    reference: 1.465571,
    ...close,
    source: 'h′ = 0',
  });
}
