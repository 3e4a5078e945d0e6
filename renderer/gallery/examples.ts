import { shallowRef } from 'vue';
import type { ExampleCard } from '../../main/api/contract.ts';
import { call } from '../shell/connection.ts';

export interface Example extends ExampleCard {
  /** The address of its picture. */
  image?: string;
}

/** In the order that a newcomer needs them. A method that is not named here comes last. */
const TITLES = new Map([
  ['solid', 'Solids'],
  ['plasticity-adaptive', 'Plasticity with adaptive steps'],
  ['contact-thermoplasticity', 'Thermoplastic contact'],
  ['heat-optimal-stencils', 'Heat'],
  ['shock-transformation', 'Shocks'],
  ['martensite-softening', 'Martensite: plates by softening'],
  ['martensite-multiphase', 'Martensite: twins at the nanoscale'],
  ['martensite-micromorphic', 'Micromorphic martensite'],
  ['twinning-plasticity', 'Twinning with slip'],
  ['fft-microelasticity', 'Voxel cells and twins'],
  ['crystal-fracture', 'Crystal fracture'],
  ['damage-fracture', 'Damage and fracture'],
  ['envelope-hroc', 'Laminates and relaxed damage'],
  ['envelope-rank-one', 'Rank-one envelopes on a grid'],
  ['envelope-polyconvex', 'Polyconvex envelopes'],
  ['cavitation-fem', 'Cavitation: curved elements'],
  ['cavitation-spectral', 'Cavitation: collocation'],
  ['rod-plate-bending', 'Rods and plates'],
  ['knots', 'Knots'],
  ['plate-self-avoiding', 'Self-avoiding plates'],
  ['plate-accelerated', 'Plates with accelerated flows'],
  ['plate-von-karman', 'Wrinkling plates'],
]);

/** Short and quick ones, for the first click. */
const FIRST = ['twist', 'plate-hole', 'le10', 'rubber-sphere'];
const rankOf = ({ name }: ExampleCard): number => [...FIRST, name].indexOf(name);

export const examples = shallowRef<Example[]>([]);

export async function loadExamples(): Promise<void> {
  const cards = (await call('examples.list', {})).sort((a, b) => rankOf(a) - rankOf(b));
  examples.value = cards.map(({ picture, ...example }) => ({
    ...example,
    image:
      picture && URL.createObjectURL(new Blob([new Uint8Array(picture)], { type: 'image/png' })),
  }));
}

/** Lets "mobius" find "Möbius". */
const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** The examples that hold all the words, by method. */
export function groupExamples(search: string): { method: string; title: string; own: Example[] }[] {
  const words = plain(search).split(/\s+/);
  const methods = new Set([...TITLES.keys(), ...examples.value.map(({ method }) => method)]);
  return [...methods].flatMap((method) => {
    const title = TITLES.get(method) ?? method;
    const own = examples.value.filter((example) => {
      const text = plain([example.name, example.title, example.summary, method, title].join(' '));
      return example.method === method && words.every((word) => text.includes(word));
    });
    return own.length > 0 ? [{ method, title, own }] : [];
  });
}
