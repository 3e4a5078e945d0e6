/**
 * Running crack
 *
 * A visco-elastic plate with inertia is held stretched, and slit at t = 0.
 * The crack runs through it, slower than Rayleigh waves. Under rising
 * tractions instead, it branches.
 *
 * @method damage-fracture
 * @verify length=0.2 step=0.1 endTime=0.8 load=0.4
 * @verify-full
 * @verify-full loading=traction load=0.2 endTime=4.5
 */
import {
  check,
  curve,
  linearElastic,
  parameters,
  phaseFieldFracture,
  report,
  shape,
  view,
} from 'lamella';

const p = parameters({
  young: { value: 100, min: 0 },
  density: { value: 100, min: 0 },
  toughness: { value: 1e-3, min: 0 },
  length: { value: 0.04, min: 0.002, max: 0.2 },
  damping: {
    value: 1e-3,
    min: 0,
    help: 'A time, which multiplies the stiffness',
  },
  viscosity: { value: 1e-4, min: 0, help: 'Of the phase field' },
  loading: { value: 'grips', choices: ['grips', 'traction'] },
  load: { value: 0.72, min: 0, help: 'The stress, before any damage' },
  step: { value: 0.02, min: 1e-4, max: 1 },
  passes: { value: 1, min: 1, integer: true },
  endTime: { value: 6, min: 0.1 },
});
view({
  field: 'damage',
  range: [0, 1],
  warp: 5,
  edges: false,
  chart: 'Crack speed',
});

const { young, density, toughness, length, damping, viscosity } = p;
const hasGrips = p.loading === 'grips';
const band = hasGrips ? 1.5 * length : 0.5;
const mesh = shape
  .rectangle({ size: [2, 1], origin: [0, -0.5] })
  .slit('notch', [0, 0], [0.5, 0])
  .mesh({
    element: 'triangle',
    size: `${length / 2} + 0.2 * max(0, max(abs(y) - ${band}, 0.4 - x))`,
  });
// Uniaxial tension in plane strain, with the uniform damage that it causes.
const poisson = 0.3;
const strain = hasGrips ? (p.load * (1 + poisson)) / young : 0;
const stretch = [
  `-${poisson * strain} * x`,
  `${(1 - poisson) * strain} * y`,
];
const drive = (1 - poisson) * strain * p.load;
const plate = phaseFieldFracture(mesh, {
  material: linearElastic({ young, poisson }),
  density,
  degradation: '1e-4 + z^2',
  toughness,
  length,
  damping,
  viscosity,
  initial: {
    displacement: stretch,
    integrity: 1 / (1 + (length * drive) / toughness),
  },
});
if (hasGrips) plate.fix('y0', 'y').fix('y1', 'y');
else {
  const stress = `${p.load} * min(t, 1)`;
  plate
    .fix('x1')
    .traction('y1', { y: stress })
    .traction('y0', { y: `-${stress}` });
}

// The root of Rayleigh's equation for this Poisson's ratio.
const rayleigh = 0.92741 * Math.sqrt(young / (2.6 * density));
const lengthChart = curve('Crack length', { x: 't', y: 'Length' });
const speedChart = curve('Crack speed', { x: 't', y: 'Speed' });
const marks: { time: number; distance: number }[] = [];
let [topSpeed, isThrough] = [0, false];
const state = await plate.solve({
  until: p.endTime,
  steps: Math.ceil(p.endTime / p.step),
  passes: p.passes,
  saveEvery: 5,
  stopWhen: () => isThrough,
  onStep(own) {
    const [{ time }, { x, y, distance }] = [own, own.crackTip([0.5, 0])];
    isThrough = x > 2 - length || Math.abs(y) > 0.5 - length;
    if (isThrough) return;
    lengthChart.add(time, distance);
    // The tip leaps from cell to cell, so its speed is a mean over several.
    const mark = marks.findLast(
      (earlier) => earlier.distance <= distance - 3 * length,
    );
    if (mark) {
      const speed = (distance - mark.distance) / (time - mark.time);
      speedChart.add(time, { tip: speed, Rayleigh: rayleigh });
      topSpeed = Math.max(topSpeed, speed);
    }
    if (distance > length) marks.push({ time, distance });
  },
});

const { energies, healing } = state;
const crackLength = state.crackTip([0.5, 0]).distance;
report({ crackLength, topSpeed, healing, ...energies });
const gain = energies.gained && energies.gained / energies.crack;
check('energy gained in a step, over that of the crack', gain, {
  reference: 0,
  tolerance: 1e-6,
  source: 'Bartels et al. 2020, (73)',
});
const excess = Math.max(0, topSpeed - rayleigh);
check('speed above that of Rayleigh waves', excess, {
  reference: 0,
  tolerance: 0,
  source: 'The limit for an opening crack',
});
