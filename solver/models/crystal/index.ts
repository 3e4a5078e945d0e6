export type { Elasticity, VariantElasticity } from './elasticity.ts';
export type { GrainOptions } from './grains.ts';
export type { Nucleus } from './nuclei.ts';
export type { Orientation } from './orientation.ts';
export { cubicVariants, tetragonalVariants, type VariantTensor } from './variants.ts';
export { schmidFactors } from './slip-kinematics.ts';
export { hexagonalSlipSystems, type SlipSystem, type SlipTable } from './slip-systems.ts';
