import { brief, InputError, requireCount, requireKnownKeys, SolveError } from '../../errors.ts';
import { leastSquares } from '../../linalg/least-squares.ts';
import { norm } from '../../linalg/vector.ts';
import { outputs } from '../../run/outputs.ts';
import { type ShockViscousOptions, VISCOUS_KEYS, viscositiesOf } from './options.ts';
import { type MeasuredRecord, PlateImpact, usablePoints } from './plate-impact.ts';

/** An impact, and the velocity that was measured on its free surface, in time since the impact. */
export interface MeasuredShot extends MeasuredRecord {
  impact: PlateImpact;
}

/** Here `nodes` is 1000 by default, and `theta` 0.5. */
export interface ShockFitOptions extends ShockViscousOptions {
  /** The first guess. */
  viscosity: readonly [number, number];
  /** The default is 20. */
  maxIterations?: number;
}

export interface ShockViscosityFit {
  viscosity: [number, number];
  /** The standard errors, relative to the viscosities, if the misfit is independent noise. */
  errors: [number, number];
  /** The root mean square of the difference in velocity. */
  misfit: number;
}

/** The grid must not follow the viscosities, or the misfit would not be smooth in them. */
const NODES = 1000;
/** Above 0.5, the θ method damps like a viscosity of (θ − ½) ρ c² Δt, which the fit would lose. */
const THETA = 0.5;
const HIGHEST_PECLET = 3;
const SEARCH = { difference: 0.02, tolerance: 0.003, longestStep: 1 };

/**
 * Finds the two viscosities with which the viscous model comes closest to some measured records, in
 * the sense of least squares. All records share the same two.
 * @example await fitShockViscosities([{ impact, times, velocities }], { viscosity: [200, 600] })
 */
export async function fitShockViscosities(
  shots: readonly MeasuredShot[],
  options: ShockFitOptions,
): Promise<ShockViscosityFit> {
  requireKnownKeys('fitShockViscosities', options, [...VISCOUS_KEYS, 'maxIterations']);
  if (!(shots?.length > 0) || !shots.every((shot) => shot?.impact instanceof PlateImpact))
    throw new InputError('fitShockViscosities needs a list of { impact, times, velocities }.');
  const { maxIterations = 20, nodes = NODES, theta = THETA, ...viscous } = options;
  const records = shots.map((shot) => {
    const { times, velocities } = usablePoints(shot);
    const endTime = times.reduce((a, b) => Math.max(a, b), 0);
    const arrival = shot.impact.thickness / shot.impact.waves[0].speed;
    if (times.filter((time) => time > arrival).length < 3 || endTime > 100 * arrival)
      throw new InputError(
        `A record ends at ${brief(endTime)}, but the first wave arrives at ${brief(arrival)}. It needs at least 3 points after that, and must end within 100 times as long. Are its times in the model's unit, and counted from the impact?`,
      );
    return { impact: shot.impact, times, velocities, endTime };
  });

  const pairOf = ([a, b]: readonly number[]): [number, number] => [Math.exp(a), Math.exp(b)];
  const misfitOf = (residuals: Float64Array): number =>
    norm(residuals) / Math.sqrt(residuals.length);
  async function residualsAt(logarithms: readonly number[]): Promise<Float64Array> {
    const viscosity = pairOf(logarithms);
    const settings = { ...viscous, viscosity, nodes, theta, samples: 8, shows: 'nothing' } as const;
    const differences: number[][] = [];
    for (const { impact, times, velocities, endTime } of records) {
      const record = await impact.solve({ ...settings, solver: 'viscous', endTime });
      differences.push(times.map((time, k) => record.velocityAt(time) - velocities[k]));
    }
    const residuals = Float64Array.from(differences.flat());
    outputs.log(
      `Viscosities ${viscosity.map(brief).join(' and ')}: misfit ${brief(misfitOf(residuals))}.`,
    );
    return residuals;
  }

  const fit = await leastSquares(residualsAt, viscositiesOf(options).map(Math.log), {
    ...SEARCH,
    maxIterations: requireCount('maxIterations', maxIterations),
  });
  const [viscosity, misfit] = [pairOf(fit.parameters), misfitOf(fit.residuals)];
  if (!fit.hasConverged)
    throw new SolveError(
      `The fit has not converged. It stands at the viscosities ${viscosity.map(brief).join(' and ')}, with a misfit of ${brief(misfit)}. Try another first guess, or more iterations.`,
    );
  fit.errors.forEach((error, k) => {
    if (error > 0.5)
      outputs.warn(`The records hardly determine the ${k ? 'second' : 'first'} viscosity.`);
  });
  const peclets = shots.map(
    ({
      impact: {
        waves: [first],
        thickness,
      },
    }) => (first.speed * first.ahead.density * thickness) / (nodes * viscosity[0]),
  );
  if (Math.max(...peclets) > HIGHEST_PECLET)
    outputs.warn(
      `${nodes} nodes do not resolve the precursor at the fitted first viscosity. Fit again with more.`,
    );
  return { viscosity, errors: [fit.errors[0], fit.errors[1]], misfit };
}
