/**
 * Sharp and smooth damage
 *
 * Two plates with a hole are pulled. With the total variation, on the
 * left, damage forms plateaus with sharp edges. With a squared
 * gradient, on the right, it fades out.
 *
 * @method damage-fracture
 * @verify size=0.2 steps=3
 * @verify-full
 */
import {
  check,
  curve,
  type DamageState,
  gradientDamage,
  linearElastic,
  parameters,
  report,
  shape,
  show,
  view,
} from 'lamella';

const p = parameters({
  threshold: { value: 1, min: 0, help: 'The energy of a unit of damage' },
  gradientWeight: { value: 0.01, min: 0 },
  exponent: { value: 2, min: 1, max: 10, help: 'Of the right plate' },
  pull: { value: 0.06 },
  steps: { value: 60, min: 1, integer: true },
  size: { value: 0.023, min: 0.001, help: 'Of the cells' },
});
view({
  field: 'damage',
  range: [0, 1],
  warp: 0,
  edges: false,
  chart: 'Damage along x = 0.85',
});

const mesh = shape
  .rectangle({ size: 1 })
  .subtract(shape.circle({ centre: [0.5, 0.5], radius: 0.2 }))
  .mesh({ element: 'triangle', size: p.size });
const profile = curve('Damage along x = 0.85', { x: 'y', y: 'Damage' });

async function pull(
  name: string,
  exponent: number,
  onStep: (state: DamageState) => unknown,
) {
  const state = await gradientDamage(mesh, {
    material: linearElastic({ young: 1000, poisson: 0.3 }),
    degradation: '0.01 + z^2',
    threshold: p.threshold,
    gradientWeight: p.gradientWeight,
    exponent,
  })
    .fix('y0')
    .move('y1', { x: 0, y: p.pull })
    .solve({
      steps: p.steps,
      saveEvery: 0,
      label: name,
      onStep,
    });
  for (let k = 0; k <= 100; k++)
    profile.add(k / 100, {
      [name]: 1 - state.integrity([0.85, k / 100]),
    });
  report({ [`${name}Dissipation`]: state.energies.dissipated });
  const { gained, work } = state.energies;
  check(`${name}: energy gained in a step`, gained && gained / work, {
    reference: 0,
    tolerance: 1e-6,
    source: 'Bartels et al. 2020, (18)',
  });
}

const pair = mesh.merge(mesh.translate([1.1, 0]));
const intact = new Float64Array(pair.nodeCount);
await show(pair, { time: 0, fields: { damage: intact } });
const smooth: DamageState[] = [];
await pull('smooth', p.exponent, (state) => smooth.push(state));
await pull('sharp', 1, (left) => {
  const right = smooth.find(({ time }) => time >= left.time) ?? left;
  const values = [left, right].flatMap((own) =>
    Array.from(own.nodalIntegrities(), (z) => 1 - z),
  );
  return show(pair, { time: left.time, fields: { damage: values } });
});
