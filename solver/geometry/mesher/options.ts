import {
  InputError,
  listNames,
  requireChoice,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../errors.ts';
import type { Constants } from '../../formula/evaluate.ts';
import { PLANE_TYPES, type PlaneElement } from '../../mesh/structured.ts';
import type { Body } from '../body.ts';

export interface MeshOptions {
  /** The length of cell edges: a number, or a formula of `x` and `y`. By default, a 20th of the body. */
  size?: number | string;
  /** Smaller sizes along named edges, around named points or in named regions. */
  sizes?: Readonly<Record<string, number>>;
  /** The default is `'triangle6'`. Quadratic cells follow curved edges. */
  element?: PlaneElement;
  /** The least angle of a triangle, in degrees: 25 by default, and at most 32. */
  minAngle?: number;
  /** How many degrees of a curve one cell may span. The default is 15. */
  curveAngle?: number;
  /** How much larger a cell may be than its neighbour. The default is 1.25. */
  growth?: number;
  /** Pairs of named edges, one a translation of the other, that get matching nodes. */
  periodic?: readonly (readonly [string, string])[];
  /** Puts the inner nodes on a square lattice, as `stencilHeat` needs. It takes triangles, and a number for `size`. */
  lattice?: boolean;
  /** Numbers for the formula of `size`. */
  constants?: Constants;
}

export const MESH_OPTIONS = [
  'size',
  'sizes',
  'element',
  'minAngle',
  'curveAngle',
  'growth',
  'periodic',
  'lattice',
  'constants',
];

export type Settings = Required<Omit<MeshOptions, 'size'>> & Pick<MeshOptions, 'size'>;

export function settingsOf(options: MeshOptions, body: Body): Settings {
  requireKnownKeys('mesh', options, MESH_OPTIONS);
  const { size, sizes = {}, periodic = [], constants = {} } = options;
  const edgeNames = body.edges.flatMap(({ names }) => names);
  const names = [
    ...edgeNames,
    ...[...body.areas, ...body.points].flatMap(({ name }) => name ?? []),
  ];
  const requireName = (name: string, known: string[], what: string): void => {
    if (!known.includes(name))
      throw new InputError(`The body has no ${what} '${name}'. It has ${listNames(known)}.`);
  };
  for (const [name, value] of Object.entries(sizes)) {
    requireName(name, names, 'edge, point or region');
    requirePositive(`The size of '${name}'`, value);
  }
  if (
    !Array.isArray(periodic) ||
    periodic.some((pair) => !Array.isArray(pair) || pair.length !== 2)
  ) {
    throw new InputError("periodic needs pairs of names, such as [['left', 'right']].");
  }
  if (options.lattice && (typeof size !== 'number' || options.element?.startsWith('quad')))
    throw new InputError('A lattice needs triangles, and a number for size.');
  for (const name of periodic.flat()) requireName(name, edgeNames, 'edge');
  return {
    size: size === undefined || typeof size === 'string' ? size : requirePositive('size', size),
    sizes,
    periodic,
    constants,
    lattice: Boolean(options.lattice),
    element: requireChoice('element', options.element ?? 'triangle6', PLANE_TYPES),
    minAngle: requireWithin('minAngle', options.minAngle ?? 25, 0, 32),
    curveAngle: requireWithin('curveAngle', options.curveAngle ?? 15, 0.01, 45),
    growth: requireWithin('growth', options.growth ?? 1.25, 1.01, 3),
  };
}
