/** The scripting API: all that `import { … } from 'lamella'` offers. */
export { InputError, SolveError } from './errors.ts';
export type { Value } from './fem/place-formula.ts';
export type { Constants, Numeric } from './formula/evaluate.ts';
export { type CompiledFormula, formula, type FormulaOptions } from './formula/formula.ts';
export type { LoadOptions } from './formats/geometry-file.ts';
export type { VoxelImage } from './formats/vtk/image.ts';
export type { MeshOptions } from './geometry/mesher/options.ts';
export { polycrystal, type PolycrystalOptions } from './geometry/polycrystal.ts';
export { type Outline, shape } from './geometry/primitives.ts';
export type { Shape } from './geometry/shape.ts';
export { type Grid, grid, spaceCurve } from './mesh/grid.ts';
export { block, type BlockOptions, disc, ring, type RingOptions } from './mesh/mapped.ts';
export type { Mesh, PlaceTest } from './mesh/mesh.ts';
export { box, type GridOptions, rectangle, type RectangleOptions } from './mesh/structured.ts';
export {
  type FieldOptions,
  type FieldProblem,
  fieldProblem,
  type FieldProblemOptions,
} from './models/custom/field-problem.ts';
export type { FieldState } from './models/custom/field-state.ts';
export type { ConductionState } from './models/heat/conduction-state.ts';
export {
  type Conduction,
  conduction,
  type ConductionOptions,
  type ThermalMaterial,
} from './models/heat/conduction.ts';
export type { StencilScheme } from './models/heat/stencils/coefficients.ts';
export type { HeatEdge, StencilHeatOptions } from './models/heat/stencils/setup.ts';
export {
  type StencilHeat,
  stencilHeat,
  type StencilSolveOptions,
  type StencilState,
} from './models/heat/stencils/stencil-heat.ts';
export { type HeatStencil, heatStencil } from './models/heat/stencils/stencil.ts';
export { cubicStiffness, orthotropicStiffness } from './models/solid/anisotropy.ts';
export type { SolidOptions } from './models/solid/body.ts';
export { inelastic, type InelasticOptions } from './models/solid/inelastic.ts';
export {
  expanding,
  hyperelastic,
  linearElastic,
  type Material,
  neoHookean,
  smallStrainElastic,
} from './models/solid/materials.ts';
export type { Directions, VectorValue } from './models/solid/loaded-body.ts';
export { type Solid, solid } from './models/solid/solid.ts';
export type { Vector } from './models/solid/deformed-state.ts';
export type { SolidState } from './models/solid/state.ts';
export type { Stress } from './models/solid/stress.ts';
export { type Checker, checker } from './run/checker.ts';
export type { Overlay, ViewHint } from './run/events.ts';
export { loadMesh, loadTable, loadText, loadVoxels } from './run/inputs.ts';
export type { ParameterSpec } from './run/parameter-spec.ts';
export { parameters } from './run/parameters.ts';
export {
  check,
  type CheckOptions,
  type Curve,
  curve,
  type CurveOptions,
  report,
  table,
  view,
  warn,
} from './run/reporting.ts';
export { type FieldValues, show, type ShowOptions } from './run/showing.ts';
export type { Contact, IndenterOptions } from './stepping/indenter.ts';
export type { SolveOptions } from './stepping/staged-problem.ts';
export * from './models/plasticity/index.ts';
export * from './models/shock/index.ts';
export * from './models/cavitation/index.ts';
export * from './models/crystal/index.ts';
export * from './models/fracture/crystal/index.ts';
export * from './models/fracture/index.ts';
export * from './models/martensite/micromorphic/index.ts';
export * from './models/twinning/fft/index.ts';
export * from './models/martensite/index.ts';
export * from './models/relaxation/index.ts';
export * from './models/twinning/slip/index.ts';
export * from './models/slender/index.ts';
