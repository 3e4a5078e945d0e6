export {
  type AdaptivePlasticity,
  adaptivePlasticity,
  type AdaptiveSolveOptions,
  type AdaptiveState,
} from './adaptive/adaptive-plasticity.ts';
export type { SteppingError } from './adaptive/error-account.ts';
export type { Property } from './property.ts';
export {
  primalPlasticity,
  type PrimalPlasticityOptions,
  vonMises,
  type VonMisesOptions,
} from './von-mises.ts';
