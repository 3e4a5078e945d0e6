/**
 * Plate impact with a phase transformation
 *
 * A shock splits into a precursor and a transformation front. Four
 * solvers give the free surface's record. The iron-like material is a
 * stand-in, and has not been compared with experiments.
 *
 * @method shock-transformation
 * @verify
 * @verify speed=500
 * @verify speed=1300
 * @verify speed=2400
 */
import {
  check,
  parameters,
  plateImpact,
  report,
  SolveError,
  warn,
  view,
} from 'lamella';
import type { ShockRecord, ShockSolveOptions } from 'lamella';

const p = parameters({
  ldDensity: {
    value: 7870,
    unit: 'kg/m³',
    min: 0,
    help: 'Low-density phase',
  },
  ldSoundSpeed: { value: 4630, unit: 'm/s', min: 0 },
  ldSlope: { value: 1.33, min: 0 },
  ldCritical: { value: 13e9, unit: 'Pa', min: 0 },
  hdDensity: {
    value: 8350,
    unit: 'kg/m³',
    min: 0,
    help: 'High-density phase',
  },
  hdSoundSpeed: { value: 4500, unit: 'm/s', min: 0 },
  hdSlope: { value: 1.5, min: 0 },
  hdCritical: { value: 9.8e9, unit: 'Pa' },
  speed: { value: 1000, unit: 'm/s', min: 0, help: 'Of the flyer' },
  thickness: { value: 6.3e-3, unit: 'm', min: 0 },
  endTime: { value: 2.6e-6, unit: 's', min: 0 },
  mu1: {
    value: 91.1,
    unit: 'Pa s',
    min: 0,
    help: 'Ahead of the precursor',
  },
  mu2: { value: 1270, unit: 'Pa s', min: 0, help: 'Behind it' },
});
view({ chart: 'Free-surface velocity' });
const { speed, thickness, endTime } = p;
const [ld, hd] = (['ld', 'hd'] as const).map((phase) => ({
  density: p[`${phase}Density`],
  soundSpeed: p[`${phase}SoundSpeed`],
  slope: p[`${phase}Slope`],
  critical: p[`${phase}Critical`],
}));
const material = { ld, hd };
const impact = plateImpact({ material, speed, thickness, units: 'SI' });
impact.showStates();

const front = impact.waves[impact.waves.length - 1];
report({
  hdPressure: front.behind.pressure,
  hdDensity: front.behind.density,
  frontSpeed: front.speed,
  firstArrival: thickness / impact.waves[0].speed,
});
if (impact.regime === 'shock')
  warn(
    'Nothing transforms, so the results are those of the one LD shock.',
  );

/** A solver that cannot go on says why, and leaves the field to the others. */
async function attempt(
  options: Partial<ShockSolveOptions>,
): Promise<ShockRecord | undefined> {
  try {
    return await impact.solve({ endTime, shows: 'charts', ...options });
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    warn(`The ${options.solver} record is incomplete. ${error.message}`);
    return undefined;
  }
}

const fronts = await attempt({ solver: 'fronts' });
await attempt({ solver: 'characteristics', shows: 'all' });
if ((endTime * impact.waves[0].speed) / thickness > 12)
  warn(
    'Over more than 12 transits of the plate, only the tracking solvers are run.',
  );
else {
  await attempt({ solver: 'godunov' });
  if (impact.regime === 'overdriven')
    warn(
      'The front is overdriven, which the viscous model does not cover.',
    );
  else await attempt({ solver: 'viscous', viscosity: [p.mu1, p.mu2] });
}
if (fronts) report({ finalVelocity: fronts.velocityAt(endTime) });

// The reference values are those of the default material.
const constants = [ld, hd].flatMap(Object.values).join();
const standIn = [7870, 4630, 1.33, 13e9, 8350, 4500, 1.5, 9.8e9].join();
const known: Record<number, Record<string, number>> = {
  500: { pressure: 9.76372e9, speed: 4962.5 },
  1000: { pressure: 16.6248e9, density: 9045.97, speed: 2650.11 },
  1300: { pressure: 22.6877e9, density: 9254.37, speed: 3801.65 },
  2400: { pressure: 51.9736e9, speed: 5503.35 },
};
const found = { ...front.behind, speed: front.speed };
for (const name of ['pressure', 'density', 'speed'] as const) {
  const reference = known[speed]?.[name];
  if (reference && constants === standIn)
    check(`last wave's ${name}`, found[name], {
      reference,
      tolerance: 1e-5,
      source: 'Jump conditions, solved separately',
    });
}
