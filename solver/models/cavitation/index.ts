export type { Cavity } from './cavity.ts';
export {
  type CavityDisc,
  cavityDisc,
  type CavityDiscOptions,
  type DiscSolveOptions,
  type DiscState,
} from './disc/cavity-disc.ts';
export {
  type LineProblem,
  lineProblem,
  type LineProblemOptions,
  type LineSolveOptions,
  type LineState,
} from './disc/line-problem.ts';
export { normEnergy, type PlaneEnergy, planeEnergy, stretchEnergy } from './energy.ts';
export type { PlaneMap } from './maps.ts';
export { type RadialCavity, radialCavity, type RadialSolution } from './radial.ts';
export {
  type CavityRing,
  cavityRing,
  type CavityRingOptions,
  type RingSolveOptions,
} from './ring/cavity-ring.ts';
export type { RingState } from './ring/ring-state.ts';
