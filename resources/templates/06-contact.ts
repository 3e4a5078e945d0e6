/**
 * Indentation
 *
 * A rigid ball presses into a soft block.
 */
import {
  neoHookean,
  parameters,
  rectangle,
  report,
  solid,
  view,
} from 'lamella';

const { radius, depth, young } = parameters({
  radius: { value: 5, unit: 'mm', min: 0.1 },
  depth: { value: 1, unit: 'mm', min: 0 },
  young: { value: 2, unit: 'MPa', min: 0 },
});
view({ mirror: 'x', units: { stress: 'MPa' } });

// The section of a round block, whose axis is y.
const mesh = rectangle({ size: 10, cells: 16 }).quadratic();
const material = neoHookean({ young, poisson: 0.4 });

const state = await solid(mesh, { material, analysis: 'axisymmetric' })
  .fix('y0')
  .indenter('y1', { radius, centre: [0, 10 + radius] })
  .moveIndenter({ y: -depth })
  .solve({ steps: 5 });
report({ load: state.contact().load });
