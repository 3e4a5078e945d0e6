/** The exact solution for a misfitting ball in a concentric shell, to compare cells with. */
import {
  InputError,
  requireChoice,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import { bracketedRoot } from '../../../linalg/roots.ts';
import { rungeKuttaStep } from '../../../linalg/runge-kutta.ts';
import { stiffnessOf } from '../../crystal/elasticity.ts';
import type { CellLaw } from './voxel-law.ts';

export interface MisfitSphereOptions {
  /** Of both the ball and the shell. */
  elasticity: { young: number; poisson: number } | { mu: number; lambda: number };
  /** The ball has Fi = stretch · I. */
  stretch: number;
  /** The ball's share of the volume. The default, 0, is an infinite matrix. */
  fraction?: number;
  /** The shell's outer face. The default is `'free'`. */
  outside?: 'free' | 'clamped';
  law?: CellLaw;
}

export interface MisfitSphere {
  /** The stretch of the shell's outer face, less 1. */
  readonly meanStrain: number;
  /** The Cauchy stresses at an undeformed distance from the centre, in radii of the ball. */
  stress(distance: number): { radial: number; hoop: number };
}

/** A principal strain of each law, with its first and second derivatives by the stretch. */
const STRAINS: Record<CellLaw, (stretch: number) => number[]> = {
  stVenantKirchhoff: (s) => [(s * s - 1) / 2, s, 1],
  hencky: (s) => [Math.log(s), 1 / s, -1 / (s * s)],
};
const STEP = 0.005;
const LEAST_FRACTION = 1e-9;

/**
 * Shoots the radial equation R dPr/dR = 2 (Pθ − Pr) outwards, from the ball's uniform stretch.
 * @example misfitSphere({ elasticity: { young: 65, poisson: 0.3 }, stretch: 1.04 }).stress(0)
 */
export function misfitSphere(options: MisfitSphereOptions): MisfitSphere {
  requireKnownKeys('misfitSphere', options, [
    'elasticity',
    'stretch',
    'fraction',
    'outside',
    'law',
  ]);
  requireKnownKeys('The elasticity of misfitSphere', options.elasticity, [
    'young',
    'poisson',
    'mu',
    'lambda',
  ]);
  const moduli = stiffnessOf(options.elasticity);
  const [lambda, mu] = [moduli[0][1], moduli[3][3]];
  const misfit = requirePositive('stretch', options.stretch);
  const fraction = requireWithin('fraction', options.fraction ?? 0, 0, 1);
  const isFree =
    requireChoice('outside', options.outside ?? 'free', ['free', 'clamped']) === 'free';
  const strainOf =
    STRAINS[
      requireChoice('law', options.law ?? 'stVenantKirchhoff', Object.keys(STRAINS) as CellLaw[])
    ];
  const outerRadius = Math.max(fraction, LEAST_FRACTION) ** (-1 / 3);

  /** The nominal stresses, and the derivatives of the radial one by both stretches. */
  const respond = ([radial, hoop]: readonly number[]): number[] => {
    const [[e, de, dde], [h, dh]] = [strainOf(radial), strainOf(hoop)];
    const pressure = lambda * (e + 2 * h);
    const along = pressure + 2 * mu * e;
    return [
      de * along,
      dh * (pressure + 2 * mu * h),
      dde * along + de * de * (lambda + 2 * mu),
      2 * lambda * de * dh,
    ];
  };
  /** The change of both stretches with ln R. */
  const rate = (stretches: readonly number[]): number[] => {
    const [radial, hoop, byRadial, byHoop] = respond(stretches);
    const gap = stretches[0] - stretches[1];
    return [(2 * (hoop - radial) - byHoop * gap) / byRadial, gap];
  };
  const insideStress = (stretch: number): number =>
    respond([stretch / misfit, stretch / misfit])[0] / misfit;
  const shoot = (stretch: number, distance: number): number[] => {
    let own = [stretch, stretch];
    for (let k = 0; k < 30; k++) {
      const [radial, , byRadial] = respond(own);
      own[0] -= (radial - insideStress(stretch)) / byRadial;
    }
    const steps = Math.ceil(Math.log(distance) / STEP);
    const h = Math.log(distance) / steps;
    for (let step = 0; step < steps; step++) own = rungeKuttaStep(rate, own, h);
    return own;
  };
  const mismatch = (stretch: number): number => {
    const outer = shoot(stretch, outerRadius);
    return isFree ? respond(outer)[0] : outer[1] - 1;
  };
  // Linear theory puts the ball's strain near this share of the misfit. The bracket grows from there.
  const share = (3 * lambda + 2 * mu) / (3 * lambda + 6 * mu);
  const guess =
    1 + (misfit - 1) * (isFree ? share + (1 - share) * fraction : share * (1 - fraction));
  let reach = 1e-3 * Math.abs(misfit - 1) + 1e-12;
  const direction = -Math.sign(mismatch(guess));
  while (reach < 1 && mismatch(guess + direction * reach) * direction < 0) reach *= 1.3;
  if (!(mismatch(guess + direction * reach) * direction >= 0))
    throw new InputError(`The sphere has no stable radial solution at a stretch of ${misfit}.`);
  const stretch = bracketedRoot(mismatch, guess, guess + direction * reach);
  return {
    meanStrain: shoot(stretch, outerRadius)[1] - 1,
    stress(distance) {
      const inside = insideStress(stretch) / stretch ** 2;
      if (requireWithin('distance', distance, 0, Infinity) <= 1)
        return { radial: inside, hoop: inside };
      const [radial, hoop] = shoot(stretch, distance);
      const nominal = respond([radial, hoop]);
      return { radial: nominal[0] / hoop ** 2, hoop: nominal[1] / (radial * hoop) };
    },
  };
}
