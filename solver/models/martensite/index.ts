export type { ByVariants } from './groups.ts';
export type { SofteningOptions } from './softening/body.ts';
export { type SofteningMartensite, softeningMartensite } from './softening/martensite.ts';
export type { SofteningMaterial } from './softening/material.ts';
export type { SofteningState } from './softening/state.ts';
