export type { GivenField } from './energy/given-fields.ts';
export type { FlowOptions, FlowScheme } from './flow/settings.ts';
export type { FlowResult } from './flow/solve.ts';
export type { FlowSolver } from './flow/step-system.ts';
export type { Centreline } from './rod/centreline.ts';
export type { ContainerOptions } from './rod/container.ts';
export {
  curveAlong,
  curveThrough,
  type CurveThroughOptions,
  loadCurve,
  parametricCurve,
  type ParametricCurveOptions,
} from './rod/curves.ts';
export {
  braidKnot,
  type BraidOptions,
  namedKnot,
  torusKnot,
  type TorusKnotOptions,
} from './rod/knots.ts';
export {
  type Rod,
  rod,
  type RodEnd,
  type RodOptions,
  type RodSolveOptions,
  type RodState,
} from './rod/rod.ts';
export {
  type HarmonicMap,
  harmonicMap,
  type HarmonicMapOptions,
  type HarmonicMapState,
} from './harmonic-map.ts';
export {
  type BendingPlate,
  plate,
  type PlateOptions,
  type PlateShape,
  type PlateSolveOptions,
  type PlateState,
} from './plate/plate.ts';
export type { VonKarmanValues } from './von-karman/unknowns.ts';
export {
  type VonKarmanOptions,
  type VonKarmanPlate,
  vonKarmanPlate,
  type VonKarmanSolveOptions,
  type VonKarmanState,
} from './von-karman/von-karman.ts';
