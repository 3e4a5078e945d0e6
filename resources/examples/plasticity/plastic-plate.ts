/**
 * Plastic plate with a hole
 *
 * An eighth of a steel plate is pulled until two bands yield from its hole, on an Abaqus mesh of 10-node tetrahedra.
 *
 * @method solid
 * @verify pull=0.04 steps=1
 * @verify-full
 */
import {
  check,
  loadMesh,
  parameters,
  report,
  solid,
  view,
  vonMises,
} from 'lamella';

const { mesh, yieldStress, hardening, pull, steps } = parameters({
  mesh: {
    value: 'plastic-plate.inp',
    file: true,
    help: 'With the sets X0, Y0, Z0 and PULLED',
  },
  yieldStress: { value: 240, unit: 'MPa', min: 0 },
  hardening: { value: 2000, unit: 'MPa', min: 0 },
  pull: { value: 0.4, unit: 'mm', help: 'Along y' },
  steps: { value: 10, integer: true, min: 1 },
});
view({
  field: 'plastic strain',
  edges: false,
  from: [0, -0.6, 1],
  units: { stress: 'MPa', displacement: 'mm' },
  mirror: 'xyz',
  warp: 1,
  colours: 'log',
  range: [0.001, 0.05],
});

const elastic = { young: 206900, poisson: 0.29 };
const material = vonMises({ ...elastic, yieldStress, hardening });
const body = await loadMesh(mesh);
const forces: number[] = [];
await solid(body, { material })
  .fix('X0', 'x')
  .fix('Y0', 'y')
  .fix('Z0', 'z')
  .move('PULLED', { y: pull })
  .solve({
    steps,
    tolerance: 1e-6,
    onStep: (state) => forces.push(state.reaction('PULLED').y),
  });
report({ force: forces[forces.length - 1] });

const isBenchmark =
  [body.nodeCount, yieldStress, hardening, pull / steps].join() ===
  '13485,240,2000,0.04';
const known = { 1: 31762.35, 5: 121634.1, 10: 128824.2 };
for (const [step, reference] of Object.entries(known)) {
  if (!isBenchmark || Number(step) > steps) continue;
  check(`force after step ${step}`, forces[Number(step) - 1], {
    reference,
    tolerance: 0.003,
    source: 'CalculiX 2.20',
  });
}
