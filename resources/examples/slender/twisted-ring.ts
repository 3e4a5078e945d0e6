/**
 * Twisted ring
 *
 * A ring stays flat with three turns of twist, and writhes with four. Michell's threshold is √3 EI/GJ.
 *
 * @method rod-plate-bending
 * @verify turns=3 rho=0 safe=false steps=1000
 * @verify-full turns=4 rho=0 safe=false steps=1000
 * @verify-full turns=3 rho=0 torsion=1.1 elements=96 steps=10000
 * @verify-full turns=3 rho=0 torsion=1.21 elements=96 steps=10000
 */
import {
  check,
  parameters,
  parametricCurve,
  report,
  rod,
  view,
} from 'lamella';

const { turns, bending, torsion, rho, elements, steps, safe } =
  parameters({
    turns: { value: 4, integer: true, help: 'Of the cross-section' },
    bending: { value: 2, min: 0, help: 'EI' },
    torsion: { value: 1, min: 0, help: 'GJ' },
    rho: { value: 0.3, min: 0, help: 'With 0 it passes through itself' },
    elements: { value: 48, integer: true, min: 8 },
    steps: { value: 3000, integer: true, min: 0 },
    safe: { value: true, help: 'Halves steps that go too far' },
  });
view({ from: [1, -0.6, 0.9] });

const ring = parametricCurve('[cos(s), sin(s), 0.01 * sin(2*s)]', {
  range: [0, 2 * Math.PI],
  closed: true,
  elements,
});
const h = (2 * Math.PI) / elements;
const law = {
  bending,
  torsion,
  turns,
  rho,
  epsilon: h / 10,
  radius: 0.05,
};
const state = await rod(ring, law).solve({
  tau: h,
  steps,
  safe,
  tolerance: 0,
});

const { energy, startEnergy, dissipation, centreline } = state;
const height = Math.max(
  ...centreline.places.map(([, , z]) => Math.abs(z)),
);
const threshold = (Math.sqrt(3) * bending) / torsion;
report({ energy, height, threshold, turnsLeft: state.turns });

if (rho === 0) {
  const hasBuckled = height > 0.01 || Math.abs(state.turns - turns) > 0.5;
  check('it buckles', Number(hasBuckled), {
    reference: Number(Math.abs(turns) > threshold),
    tolerance: 0,
    source: 'Michell',
  });
  check(
    'breach of the energy law',
    Math.max(0, energy + dissipation - startEnergy),
    {
      reference: 0,
      tolerance: 1e-10,
      source: 'Bartels (2019), Proposition 4.4',
    },
  );
}
if ([turns, bending, torsion, rho, elements].join() === '3,2,1,0,48') {
  const source = 'A separate computation';
  check('energy', energy, { reference: 33.43, tolerance: 0.01, source });
}
