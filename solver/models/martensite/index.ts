export type { ByVariants } from './groups.ts';
export type { MultiphaseOptions } from './multiphase/body.ts';
export {
  type HabitPlane,
  habitPlanes,
  type TwinSystem,
  twinSystems,
} from './multiphase/crystallography.ts';
export { type MultiphaseMartensite, multiphaseMartensite } from './multiphase/martensite.ts';
export type { DiffuseInterface, MultiphaseMaterial } from './multiphase/material.ts';
export type { MultiphaseState, VariantPlate } from './multiphase/state.ts';
export type { MultiphaseSolveOptions } from './multiphase/time-steps.ts';
export type { SofteningOptions } from './softening/body.ts';
export type { GibbsOptions } from './softening/gibbs.ts';
export { type SofteningMartensite, softeningMartensite } from './softening/martensite.ts';
export type { SofteningMaterial } from './softening/material.ts';
export type { SofteningState } from './softening/state.ts';
