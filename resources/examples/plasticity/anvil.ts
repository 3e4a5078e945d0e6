/**
 * High-pressure anvil
 *
 * A recessed carbide anvil squeezes a disc, whose rim flows out and seals it. The centre is then heated, cooled and unloaded, with remeshing as the rim slides.
 *
 * @method contact-thermoplasticity
 * @verify size=0.8 steps=8
 * @verify-full
 * @verify-full friction=0.6
 * @verify-full stroke=0.9
 */
import {
  check,
  curve,
  parameters,
  report,
  shape,
  thermoplastic,
  thermoplasticContact,
  view,
} from 'lamella';

const { stroke, heat, friction, size, steps, nesting } = parameters({
  stroke: { value: 0.6, unit: 'mm', min: 0.01, max: 1.2 },
  heat: { value: 1500, unit: 'K', min: 0, help: 'At the centre' },
  friction: { value: 0.3, min: 0 },
  size: { value: 0.35, unit: 'mm', min: 0.02, help: 'In the disc' },
  steps: { value: 30, integer: true, min: 1, help: 'To compress' },
  nesting: {
    value: 'previous',
    choices: ['previous', 'stick', 'elastic'],
  },
});
view({
  field: 'pressure',
  mirror: 'y',
  edges: false,
  focus: { at: [6.6, 0], size: 11 },
  units: { stress: 'GPa', pressure: 'GPa', 'contact pressure': 'GPa' },
  regions: true,
  time: 1,
});

const recess = (from: number[]) =>
  shape
    .outline(from)
    .lineTo([5, 1.5])
    .arcTo([0, 3], { radius: 109 / 12 });
const disc = recess([10, 1.5]).lineTo([0, 0]).lineTo([10, 0], 'middle');
const anvil = recess([15, 1.5])
  .lineTo([0, 11.5])
  .lineTo([15, 11.5], 'back');
const mesh = anvil
  .close()
  .named('anvil')
  .union(disc.close().named('disc'))
  .mesh({ size: `${size} * (1 + max(0, y - 3))`, element: 'triangle' });

const press = thermoplasticContact(mesh, {
  materials: {
    anvil: thermoplastic({ young: 640, poisson: 0.22 }),
    disc: thermoplastic({
      lambda: 20,
      mu: 15,
      yieldStress: 0.3,
      highPressure: { kappa: -0.2 },
      expansion: 1e-5,
    }),
  },
  bodies: ['anvil', 'disc'],
  analysis: 'axisymmetric',
})
  .contact('anvil', 'disc', { friction })
  .fix('middle', 'y');

const load = curve('Press', { x: 'Stroke (mm)', y: 'Force (kN)' });
const centre = curve('Centre', { x: 't', y: 'Pressure (GPa)' });
async function stage(name: string, count: number, mayOpen = false) {
  let pressure = 0;
  const state = await press.solve({
    steps: count,
    nesting,
    stopWhen: (now) => mayOpen && now.between('anvil', 'disc').area === 0,
    onStep(now) {
      const { xx, yy, zz } = now.stress([0, 0], 'disc');
      centre.add(now.time, (pressure = -(xx + yy + zz) / 3));
      const closing = -now.displacement([0, 11.5]).y;
      load.add(closing, { [name]: -now.reaction('back').y });
    },
  });
  report({ [`${name}Pressure`]: pressure });
  return state;
}
const some = Math.ceil(steps / 3);
press.move('back', { y: -stroke });
const pressed = await stage('compressed', steps);
press.temperature(`${heat} * exp(-(x/3)^2 - (y/1.5)^2)`);
await stage('heated', some);
press.temperature(0);
await stage('cooled', some);
// The force falls steeply at first, so the anvil starts back slowly.
press.move('back', { y: `${stroke} * ((t - 3)^2 - 1)` });
const state = await stage('unloaded', 2 * steps, true);

const force = -pressed.reaction('back').y;
report({ force, remeshings: state.remeshings });
check('force through the disc', pressed.reaction('middle').y, {
  reference: force,
  tolerance: 1e-6,
  source: 'Equilibrium',
});
check('volume of the disc', state.integrate('J / exp(v)', 'disc'), {
  reference: Math.PI * (150 + (1.5 * (75 + 1.5 ** 2)) / 6),
  tolerance: 0.01,
  source: 'Flow and remeshing keep the volume',
});
