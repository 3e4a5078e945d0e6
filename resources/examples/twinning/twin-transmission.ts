/**
 * A twin crosses a grain boundary
 *
 * A twin grows in the left grain. Its stress starts another in the
 * right one, unless that is turned too far. The paper has width=2000
 * height=2000 cellSize=5.
 *
 * @method twinning-plasticity
 * @verify width=80 height=40 strain=0.00001
 * @verify-full
 * @verify-full misorientation=40
 */
import {
  check,
  parameters,
  rectangle,
  report,
  twinningCrystal,
  view,
} from 'lamella';

const p = parameters({
  misorientation: { value: 10, unit: '°', help: 'Of the right grain' },
  strain: { value: 0.03, min: 0 },
  hardening: { value: 400, unit: 'MPa', min: 0, help: 'H' },
  length: { value: 10, unit: 'nm', min: 0, help: 'ℓ' },
  width: { value: 360, unit: 'nm', min: 0 },
  height: { value: 220, unit: 'nm', min: 0 },
  cellSize: { value: 10, unit: 'nm', min: 0 },
});
view({
  edges: false,
  regions: true,
  units: { 'lattice angle': '°', stress: 'MPa' },
});

const mesh = rectangle({
  size: [p.width, p.height],
  cells: [p.width, p.height].map(
    (side) => 2 * Math.ceil(side / p.cellSize / 2),
  ),
})
  .nameCells('left', (x) => x < p.width / 2)
  .nameCells('right', (x) => x > p.width / 2);
const state = await twinningCrystal(mesh, {
  twin: { cOverA: 1.624 },
  // prettier-ignore
  elasticity: { c11: 63.5e3, c33: 66.5e3, c12: 25.9e3, c13: 21.7e3, c44: 18.4e3 },
  strengths: { twin: 15, basal: 15 },
  hardening: p.hardening,
  slipRate: 1,
  twinSpeed: 200,
  interfaceEnergy: 150,
  interfaceLength: p.length,
  couplingPenalty: 5e3,
  orientations: { left: 0, right: p.misorientation },
  nuclei: [
    {
      centre: [p.width / 4, p.height / 2],
      radius: [20, 8],
      orientation: 43,
    },
  ],
})
  .deform({ rate: 0.01 })
  .solve({ until: p.strain / 0.01, steps: Math.ceil(p.strain / 0.002) });

const { left, right } = state.twinFractions;
report({ left, right, stress: state.meanStress.vonMises });
const inLeft = (name: string): number =>
  state.integrate(`${name} * (x < ${p.width / 2})`);
check('∫χ in the left grain', inLeft('chi'), {
  reference: inLeft('eta'),
  tolerance: 1e-6,
  source: 'the model',
});
const crosses = { 10: 1, 40: 0 }[Math.abs(p.misorientation)];
if (crosses !== undefined && p.strain >= 0.03)
  check('the twin has crossed', Number(right > 0.05), {
    reference: crosses,
    tolerance: 0,
    source: 'the paper',
  });
