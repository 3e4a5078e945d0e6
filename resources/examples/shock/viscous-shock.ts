/**
 * Viscous shock
 *
 * A 13 GPa shock in one phase settles to its steady width, at the order
 * of convergence that the scheme promises. Play the frames to see it
 * travel.
 *
 * @method shock-transformation
 * @verify
 * @verify viscosity=91.1 orders=false
 */
import {
  check,
  parameters,
  plateImpact,
  report,
  type ShockViscousOptions,
} from 'lamella';

const { viscosity, orders } = parameters({
  viscosity: { value: 1270, unit: 'Pa s', min: 1 },
  orders: { value: true, help: 'Measure the orders of convergence' },
});
const ld = { density: 7870, soundSpeed: 4630, slope: 1.33 };
// The plate is 60 times as thick as the shock, which settles slowly.
const thickness = 4e-5 * viscosity;
const impact = plateImpact({
  material: { ld },
  speed: 652.406,
  thickness,
  units: 'SI',
});
const [{ speed, behind }] = impact.waves;
const endTime = (0.8 * thickness) / speed;
const common = {
  solver: 'viscous',
  viscosity,
  start: 0.05,
  flyerDepth: 0.3 * thickness,
  endTime,
} as const;

const record = await impact.solve({
  ...common,
  nodes: 2000,
  theta: 0.5,
  shows: 'charts',
});
await record.showProfiles('pressure');

/** Where the velocity has fallen to a share of its jump. */
function depthOf(share: number): number {
  const level = share * behind.velocity;
  const k = record.profile.findIndex(({ velocity }) => velocity < level);
  const [a, b] = record.profile.slice(k - 1);
  return (
    a.depth +
    ((b.depth - a.depth) * (a.velocity - level)) /
      (a.velocity - b.velocity)
  );
}
const riseTime = (depthOf(0.1) - depthOf(0.9)) / speed;
report({ riseTime });
check('10–90 % rise time', riseTime, {
  reference:
    viscosity === 91.1 ? 11.71e-9 : (163.2e-9 * viscosity) / 1270,
  tolerance: 0.02,
  source: 'Quadrature of the steady profile',
});

/** The order, from the velocities of three runs that refine by 2. */
async function order(
  at: (factor: number) => ShockViscousOptions,
): Promise<number> {
  const runs = [];
  for (const factor of [1, 2, 4])
    runs.push(
      await impact.solve({
        ...common,
        ...at(factor),
        samples: 1,
        shows: 'nothing',
      }),
    );
  const depths = Array.from(
    { length: 400 },
    (_, k) => (0.6 + k / 1200) * thickness,
  );
  const [coarse, fine] = [runs.slice(0, 2), runs.slice(1)].map(([a, b]) =>
    Math.hypot(
      ...depths.map(
        (depth) => a.stateAt(depth).velocity - b.stateAt(depth).velocity,
      ),
    ),
  );
  return Math.log2(coarse / fine);
}
const inTime = (theta: number) => (factor: number) => ({
  theta,
  nodes: 400,
  timeStep: endTime / (3200 * factor),
});
for (const [name, reference, at] of [
  [
    'in space',
    2,
    (factor: number) => ({
      nodes: 520 * factor + 1,
      timeStep: endTime / 800,
    }),
  ],
  ['in time, θ = 0.55', 1, inTime(0.55)],
  ['in time, θ = 0.5', 2, inTime(0.5)],
] as const)
  if (orders)
    check(`order ${name}`, await order(at), {
      reference,
      tolerance: 0.2,
      absolute: true,
      source: 'Truncation error',
    });
