export type { VariationState } from './variation/state.ts';
export {
  type TotalVariation,
  totalVariation,
  type TotalVariationOptions,
  type VariationSolveOptions,
} from './variation/total-variation.ts';
