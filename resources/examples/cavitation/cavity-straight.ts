/**
 * Why straight triangles fail
 *
 * A straight triangle beside the flaw turns inside out as the cavity opens. So the flaw stays shut, or opens too little and twists, depending on the mesh. Curved triangles on the same nodes agree.
 *
 * @method cavitation-fem
 * @verify meshes=1
 */
import {
  cavityRing,
  check,
  normEnergy,
  parameters,
  radialCavity,
  table,
  view,
} from 'lamella';

const { meshes, layers } = parameters({
  meshes: {
    value: 3,
    integer: true,
    min: 1,
    max: 6,
    help: 'With 16, 24, 32, … sectors',
  },
  layers: { value: 6, integer: true, min: 1 },
});
view({ field: 'det F', time: 16 });

const energy = normEnergy({
  kappa: 2 / 3,
  p: 1.5,
  h: '(d - 1)^2 / 2 + 1 / d',
});
const exact = radialCavity(energy).solve({ stretch: 2, flaw: 0.01 });

const rows = [];
for (let sectors = 16; sectors < 16 + 8 * meshes; sectors += 8) {
  for (const element of ['polar', 'straight'] as const) {
    const mesh = {
      layers,
      sectors,
      pattern: 'staggered',
      grading: 1,
    } as const;
    const ring = cavityRing({ energy, flaw: 0.01, element, ...mesh });
    const state = await ring.solve({ boundary: 2, shows: 'nothing' });
    const { radius, twist } = state.cavity;
    rows.push({
      element,
      sectors,
      radius,
      energy: state.energy,
      'twist (°)': (180 * twist) / Math.PI,
    });
    if (element === 'straight') await state.show(sectors);
    else if (layers >= 4) {
      const source = 'Radial equation';
      check(`curved, ${sectors}: radius`, radius, {
        reference: exact.radius,
        tolerance: 0.005,
        source,
      });
      check(`curved, ${sectors}: twist`, twist, {
        reference: 0,
        tolerance: 1e-9,
        source: 'Symmetry',
      });
    }
  }
}
table('Cavities', [
  ...rows,
  { element: 'exact', radius: exact.radius, energy: exact.energy },
]);
