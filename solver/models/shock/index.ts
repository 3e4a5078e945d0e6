export type { ShockSample } from './diagram.ts';
export {
  fitShockViscosities,
  type MeasuredShot,
  type ShockFitOptions,
  type ShockViscosityFit,
} from './fit.ts';
export type { ShockMaterial, ShockPhase } from './material.ts';
export type { ShockSolveOptions, ShockSolver, ShockViscousOptions } from './options.ts';
export { type PlateImpact, plateImpact, type PlateImpactOptions } from './plate-impact.ts';
export type { PhaseBoundarySample, ShockRecord } from './record.ts';
export { shockRiemann, type ShockState, type ShockWave } from './waves.ts';
