export {
  type DamageSolveOptions,
  type GradientDamage,
  gradientDamage,
  type GradientDamageOptions,
} from './damage/gradient-damage.ts';
export { cubicDegradation } from './degradation.ts';
export type { StaggeredOptions } from './degrading-body.ts';
export type { PhaseFieldFractureOptions } from './phase-field/options.ts';
export { type PhaseFieldFracture, phaseFieldFracture } from './phase-field/phase-field-fracture.ts';
export type { FractureState } from './phase-field/state.ts';
export type { DamageState, Energies } from './state.ts';
export type { VariationState } from './variation/state.ts';
export {
  type TotalVariation,
  totalVariation,
  type TotalVariationOptions,
  type VariationSolveOptions,
} from './variation/total-variation.ts';
