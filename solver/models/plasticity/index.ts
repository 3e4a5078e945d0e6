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
export type { ThermoplasticContactOptions } from './contact/body.ts';
export type { InterfaceOptions } from './contact/interfaces.ts';
export {
  type Thermoplastic,
  thermoplastic,
  type ThermoplasticOptions,
} from './contact/material.ts';
export type { ContactState, InterfaceState, NodePair } from './contact/state.ts';
export {
  type ContactSolveOptions,
  type ThermoplasticContact,
  thermoplasticContact,
} from './contact/thermoplastic-contact.ts';
