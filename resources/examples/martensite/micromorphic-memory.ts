/**
 * Shape memory
 *
 * A random mixture of four variants relaxes to twinned martensite. An
 * indenter leaves a dent in it, and heating takes the dent away. The
 * paper has size=1000 radius=150 depth=30.
 *
 * @method martensite-micromorphic
 * @verify size=4.5 depth=0
 * @verify-full
 */
import {
  check,
  micromorphicMartensite,
  type MicromorphicState,
  parameters,
  rectangle,
  report,
  view,
} from 'lamella';

const { size, radius, depth, threshold, seed } = parameters({
  size: { value: 36, unit: 'nm', min: 3 },
  radius: { value: 20, unit: 'nm', min: 0 },
  depth: { value: 3, unit: 'nm', min: 0, help: 'With 0 it only relaxes' },
  threshold: { value: 5, unit: 'MPa', min: 0, help: 'κ' },
  seed: { value: 1, integer: true },
});
view({ edges: false, units: { stress: 'MPa', displacement: 'nm' } });

const crystal = micromorphicMartensite(
  rectangle({ size, cells: Math.ceil(size / 1.5) }),
  {
    // prettier-ignore
    variants: [
    [[1.05, -0.05], [0, 0.95]], [[1.05, 0.05], [0, 0.95]],
    [[0.95, 0], [-0.05, 1.05]], [[0.95, 0], [0.05, 1.05]],
  ],
    elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
    interfaceEnergy: { austenite: 400, variants: 200 },
    interfaceLength: 2,
    mobility: 1,
    chemicalEnergy: -20,
    couplingPenalty: 5e3,
    initial: 'random',
    threshold,
    seed,
  },
)
  .fix('y0', 'y')
  .fix('x0', 'x')
  .fix('x1', 'x');

let [last, rises] = [Infinity, 0];
const relaxed = await crystal.solve({
  until: 100,
  firstStep: 1e-4,
  stopWhen: ({ rate }) => rate < 0.1,
  onStep({ energies: { total } }: MicromorphicState) {
    if (total > last) rises++;
    last = total;
  },
});
const { elastic, interface: interfaceEnergy } = relaxed.energies;
report({ relaxationTime: relaxed.time, elastic, interfaceEnergy });
check('steps in which the energy rises', rises, {
  reference: 0,
  tolerance: 0,
  source: 'the second law',
});

if (depth > 0) {
  const top = [size / 2, size];
  const surface = size + relaxed.displacement(top).y;
  const dent = (state: MicromorphicState): number =>
    state.displacement([0, size]).y / 2 +
    state.displacement([size, size]).y / 2 -
    state.displacement(top).y;
  crystal.indenter('y1', {
    radius,
    centre: [size / 2, surface + radius + 1],
  });
  const duration = (depth + 1) / 5;
  const pressed = await crystal
    .moveIndenter({ y: -depth - 1 })
    .solve({ until: relaxed.time + duration, tolerance: 1e-5 });
  const lifted = await crystal.moveIndenter({ y: 0 }).solve({
    until: pressed.time + duration,
    steps: 10,
    tolerance: 1e-5,
  });
  view({
    time: lifted.time,
    focus: { at: [size / 2, 0.6 * size], size: 1.3 * size },
  });
  const heated = await crystal.chemicalEnergy(200).solve({
    until: lifted.time + 1,
    firstStep: 1e-3,
    stopWhen: ({ rate }) => rate < 1e-3,
  });
  report({ load: pressed.contact().load, dent: dent(lifted) });
  check('the dent after heating', dent(heated), {
    reference: 0,
    tolerance: 1e-3,
    source: 'the shape-memory effect',
  });
}
