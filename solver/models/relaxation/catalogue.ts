/** Energies from the literature on relaxation, with their envelopes where those are known. */
import { InputError, requireChoice, requireKnownKeys, requirePositive } from '../../errors.ts';
import {
  combined,
  type Matrix,
  multiplied,
  symmetricEigen,
  transposed,
} from '../../linalg/small-matrix.ts';
import { requireBoolean } from '../../stepping/options.ts';
import { lame } from '../solid/materials.ts';
import { type EnergyDensity, energyDensity } from './energy.ts';

/**
 * Kohn and Strang's 1 + |F|², which falls to 0 at F = 0: along a cone, or if `original`, by a jump.
 * Both have the same envelope.
 */
export function kohnStrangEnergy(options: { original?: boolean } = {}): EnergyDensity {
  requireKnownKeys('kohnStrangEnergy', options, ['original']);
  const source = requireBoolean('original', options.original ?? false)
    ? 'if(F:F > 0, 1 + F:F, 0)'
    : 'if(norm(F) >= sqrt(2) - 1, 1 + F:F, 2*sqrt(2) * norm(F))';
  const exact = 'rho = sqrt(F:F + 2*abs(J)); if(rho <= 1, 2 * (rho - abs(J)), 1 + F:F)';
  return energyDensity(source, { exact });
}

/** (|F|² − 1)², whose envelope is 0 in the unit ball. */
export function doubleWellEnergy(options: { dimension?: number } = {}): EnergyDensity {
  requireKnownKeys('doubleWellEnergy', options, ['dimension']);
  return energyDensity('(F:F - 1)^2', { ...options, exact: 'max(F:F - 1, 0)^2' });
}

/**
 * The energy of the nearest well: half its squared distance, or with `form: 'distance'` the
 * distance itself. Two quadratic wells have Kohn's envelope as `exact`.
 */
export function wellsEnergy(
  wells: readonly Matrix[],
  options: { form?: 'quadratic' | 'distance' } = {},
): EnergyDensity {
  requireKnownKeys('wellsEnergy', options, ['form']);
  const form = requireChoice('form', options.form ?? 'quadratic', ['quadratic', 'distance']);
  if (!Array.isArray(wells?.[0]?.[0]))
    throw new InputError('wellsEnergy needs a list of matrices, each a list of rows.');
  const dimension = [wells[0].length, wells[0][0].length] as const;
  const shape = energyDensity('F:F', { dimension });
  for (const well of wells) shape.flatten(well, 'A well');
  const constants = Object.fromEntries(wells.map((well, k) => [`A${k}`, well]));
  const each = wells.map((_, k) => `f${k} = (F - A${k}):(F - A${k}) / 2\n`).join('');
  const least = wells.map((_, k) => `f${k}`).reduce((a, b) => `min(${a}, ${b})`);
  const common = { dimension, constants, wells };
  if (form === 'distance') return energyDensity(`${each} sqrt(2 * ${least})`, common);
  const jump = wells.length === 2 ? combined(wells[1], -1, wells[0]) : [[0]];
  const lambda = Math.max(...symmetricEigen(multiplied(transposed(jump), jump)).values);
  if (lambda === 0) return energyDensity(each + least, common);
  const exact = `${each} theta = min(1, max(0, (f1 - f0) / lambda + 1/2))
    theta*f0 + (1 - theta)*f1 - lambda/2 * theta * (1 - theta)`;
  return energyDensity(each + least, { ...common, constants: { ...constants, lambda }, exact });
}

/** Saint Venant and Kirchhoff's energy in 3D. For poisson ≥ 0, `exact` is Le Dret and Raoult's. */
export function saintVenantKirchhoffEnergy(options: {
  young: number;
  poisson: number;
}): EnergyDensity {
  requireKnownKeys('saintVenantKirchhoffEnergy', options, ['young', 'poisson']);
  lame('saintVenantKirchhoffEnergy', options);
  const { young: E, poisson: p } = options;
  const exact = `ramp(a) = max(a, 0)^2
    E/8 * (ramp(s1^2 - 1) + ramp(s2^2 + p*s1^2 - 1 - p) / (1 - p^2) +
      ramp((1 - p)*s3^2 + p*(s1^2 + s2^2) - 1 - p) / ((1 - p^2) * (1 - 2*p)))`;
  return energyDensity('E / (8*(1 + p)) * ((C - I):(C - I) + p / (1 - 2*p) * (F:F - 3)^2)', {
    dimension: 3,
    constants: { E, p },
    exact: p >= 0 ? exact : undefined,
  });
}

/** The exponentiated Hencky energy in 2D. `k` weighs the change of shape, and `l` that of area. */
export function exponentiatedHenckyEnergy(options: {
  mu?: number;
  kappa?: number;
  k: number;
  l: number;
}): EnergyDensity {
  requireKnownKeys('exponentiatedHenckyEnergy', options, ['mu', 'kappa', 'k', 'l']);
  const { mu = 1, kappa = 1, k, l } = options;
  const constants = { mu, kappa, k, l };
  for (const [name, value] of Object.entries(constants)) requirePositive(name, value);
  return energyDensity('mu/k * exp(k/2 * log(s1/s2)^2) + kappa/(2*l) * exp(l * log(J)^2)', {
    constants,
    where: 'J > 0',
  });
}
