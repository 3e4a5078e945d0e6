export { type TwinningCrystal, twinningCrystal } from './crystal.ts';
export { type TwinKinematics, twinKinematics, type TwinMode } from './kinematics.ts';
export type { VelocityGradient } from './mean-deformation.ts';
export type { TwinningOptions } from './options.ts';
export type { TwinningEnergies, TwinningState } from './state.ts';
