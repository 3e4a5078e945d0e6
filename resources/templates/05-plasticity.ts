/**
 * Yielding metal
 *
 * A beam is bent beyond its yield stress, let go, and springs back.
 */
import {
  parameters,
  rectangle,
  report,
  solid,
  view,
  vonMises,
} from 'lamella';

const { yieldStress, hardening, sink } = parameters({
  yieldStress: { value: 240, unit: 'MPa', min: 0 },
  hardening: { value: 2000, unit: 'MPa', min: 0 },
  sink: { value: 2, unit: 'mm', help: 'Of the free end' },
});
view({ field: 'plastic strain', units: { stress: 'MPa' } });

const mesh = rectangle({ size: [50, 10], cells: [25, 6] }).quadratic();
const material = vonMises({
  young: 210000,
  poisson: 0.3,
  yieldStress,
  hardening,
});
const beam = solid(mesh, { material, analysis: 'planeStress' }).fix('x0');

// Each solve is a stage that goes on from the one before.
const bent = await beam.move('x1', { y: -sink }).solve({ steps: 10 });
report({ force: -bent.reaction('x1').y });
const free = await beam.release('x1').solve({ steps: 2 });
report({ springback: sink + free.displacement([50, 5]).y });
