/** The choice of an iteration, for the line and the disc. */
import { InputError, requireChoice, requirePositive } from '../../../errors.ts';
import {
  type ExplicitOptions,
  richardsonIteration,
  steepestIteration,
} from '../descent/explicit.ts';
import type { CurvedFunctional, InertialFunctional, Iteration } from '../descent/functional.ts';
import { newtonIteration } from '../descent/implicit.ts';
import { MINIMISE_KEYS, type MinimiseOptions, toleranceOf } from '../descent/minimise.ts';

const SOLVERS = ['richardson', 'steepest', 'newton'] as const;

export interface CollocationOptions extends MinimiseOptions, ExplicitOptions {
  /** The default is `'richardson'`. `'newton'` is for lines, and for discs of one sector. */
  solver?: (typeof SOLVERS)[number];
}

export const COLLOCATION_KEYS = ['solver', 'timeStep', 'damping', ...MINIMISE_KEYS];

export function chooseIteration(
  functional: InertialFunctional | (InertialFunctional & CurvedFunctional),
  options: CollocationOptions,
): Iteration {
  for (const key of ['timeStep', 'damping'] as const)
    if (options[key] !== undefined) requirePositive(key, options[key]);
  const solver = requireChoice('solver', options.solver ?? 'richardson', SOLVERS);
  if (solver !== 'richardson' && options.damping !== undefined)
    throw new InputError("damping belongs to solver: 'richardson'.");
  if (solver === 'richardson') return richardsonIteration(functional, options);
  if (solver === 'steepest') return steepestIteration(functional, options);
  if ('solve' in functional) return newtonIteration(functional, toleranceOf(options));
  throw new InputError("The solver 'newton' needs the radial scheme, with sectors: 1.");
}
