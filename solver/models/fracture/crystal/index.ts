export {
  type CrystalFracture,
  crystalFracture,
  type CrystalSolveOptions,
} from './crystal-fracture.ts';
export type { CrystalFractureOptions } from './options.ts';
export type { CrystalEnergies, CrystalState } from './state.ts';
