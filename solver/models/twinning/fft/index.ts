export { type FftCell, fftCell, type FftCellOptions, type FftSolveOptions } from './cell.ts';
export type { CellLoad } from './control.ts';
export type { Inclusion, Transformation } from './phases.ts';
export { type MisfitSphere, misfitSphere, type MisfitSphereOptions } from './radial.ts';
export type { VoxelShape } from './shapes.ts';
export type { CellTensor, FftState, TwinSize } from './state.ts';
export type { TwinNucleus, TwinOptions, TwinVariant } from './twins.ts';
