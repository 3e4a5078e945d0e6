export type { EvolutionOptions } from '../../micromorphic/evolution.ts';
export { type MicromorphicMartensite, micromorphicMartensite } from './martensite.ts';
export type { MicromorphicOptions } from './options.ts';
export type { MicromorphicEnergies, MicromorphicState } from './state.ts';
