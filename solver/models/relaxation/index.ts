export {
  doubleWellEnergy,
  exponentiatedHenckyEnergy,
  kohnStrangEnergy,
  saintVenantKirchhoffEnergy,
  wellsEnergy,
} from './catalogue.ts';
export { damageEnergy, type DamageOptions } from './damage-energy.ts';
export type { RankOne, RankOneDirections } from './directions.ts';
export { type EnergyDensity, energyDensity, type EnergyOptions, type Landscape } from './energy.ts';
export type { CellOptions, LaminateCell } from './laminate/cell.ts';
export { type LaminateEnvelope, laminateEnvelope } from './laminate/envelope.ts';
export type { Laminate, Phase } from './laminate/laminate.ts';
export type { LaminateOptions } from './laminate/setup.ts';
export { laminateAt, relaxedDamage, type RelaxedDamageOptions } from './laminate/material.ts';
export { rankOneEnvelope, type RankOneOptions } from './grid/envelope.ts';
export { minimizeEnergy, type MinimizeOptions, type Minimizer } from './grid/minimize.ts';
export { type EnvelopeTable, loadEnvelopeTable } from './grid/table.ts';
export {
  type PolyconvexEnvelope,
  polyconvexEnvelope,
  type PolyconvexOptions,
  type PolyconvexPoint,
} from './polyconvex/envelope.ts';
export { polyconvexitySweep, type PolyconvexitySweepOptions } from './polyconvex/sweep.ts';
export {
  type BoundsOptions,
  relaxationBounds,
  type RelaxationBounds,
  type Verdict,
} from './bounds.ts';
export { type MatrixSlice, type Survey, surveyEnvelopes } from './survey.ts';
