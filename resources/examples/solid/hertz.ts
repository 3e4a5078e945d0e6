/**
 * Hertz contact
 *
 * A rigid, frictionless ball presses into a large steel block. Load,
 * contact radius and stresses are compared with Hertz's solution.
 *
 * @method solid
 * @verify
 */
import {
  check,
  curve,
  linearElastic,
  parameters,
  rectangle,
  report,
  solid,
  view,
} from 'lamella';

const { radius, depth, poisson } = parameters({
  radius: { value: 10, unit: 'mm', min: 0 },
  depth: { value: 0.001, unit: 'mm', min: 0 },
  poisson: { value: 0.3, min: 0, max: 0.45 },
});
const young = 210e3;
const reach = Math.sqrt(radius * depth);
const hertz = (d: number): number =>
  ((4 / 3) * young * Math.sqrt(radius * d ** 3)) / (1 - poisson ** 2);
view({
  mirror: 'x',
  warp: 1,
  edges: false,
  focus: { at: [0, -reach / 2], size: 5 * reach },
  units: { stress: 'MPa' },
  chart: 'Against Hertz',
});

// Cells are fine and even near the contact, and grow out to 400 radii.
const spread = (s: number): number => reach * (3 * s + 397 * s ** 10);
const mesh = rectangle({ cells: [48, 32] })
  .map((x, y) => [spread(x), -spread(1 - y)])
  .quadratic();
const chart = curve('Against Hertz', {
  x: 'Depth (mm)',
  y: 'Load (N)',
  styles: { computed: 'dots' },
});
const state = await solid(mesh, {
  material: linearElastic({ young, poisson }),
  analysis: 'axisymmetric',
})
  .fix('y0')
  .indenter('y1', { radius, centre: [0, radius] })
  .moveIndenter({ y: -depth })
  .solve({
    steps: 5,
    onStep(now) {
      const { depth: d, load } = now.contact();
      chart.add(d, { Hertz: hertz(d), computed: load });
    },
  });

const { load, area } = state.contact();
const contactRadius = Math.sqrt(area / Math.PI);
const pressure = -state.stress([0, 0]).yy;
const peak = (1.5 * hertz(depth)) / (Math.PI * reach ** 2);
report({ load, contactRadius, pressure });
const source = 'Hertz';
check('load', load, { reference: hertz(depth), tolerance: 0.01, source });
check('contact radius', contactRadius, {
  reference: reach,
  tolerance: 0.03,
  source,
});
check('peak pressure', pressure, {
  reference: peak,
  tolerance: 0.01,
  source,
});
