/** From the user's options to the equations. */
import {
  brief,
  InputError,
  listNames,
  requireChoice,
  requireCount,
  requireKnownKeys,
  requirePositive,
} from '../../../errors.ts';
import { checkBody } from '../../../fem/body-check.ts';
import type { Value } from '../../../fem/place-formula.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import { grid } from '../../../mesh/grid.ts';
import { requireCellCount } from '../../../mesh/mesh-data.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import { SCHEMES, type StencilScheme } from './coefficients.ts';
import { HeatData } from './data.ts';
import { EDGE_NAMES, Sites, warnOfClashes } from './ghosts.ts';
import { GridSystem } from './grid-system.ts';
import { findLattice } from './lattice.ts';
import { MeshSystem } from './mesh-system.ts';
import { isStable, type Spacing, type Stencil, stencilsOf } from './stencil.ts';
import type { HeatSystem } from './system.ts';

/** The temperature on an edge, or its derivative along the outward normal. */
export type HeatEdge = { temperature: Value } | { gradient: Value };

export interface StencilHeatOptions {
  /** The rectangle: its cells along x and y, its size (1 by default) and its lowest corner. */
  cells?: number | readonly number[];
  size?: number | readonly number[];
  origin?: readonly number[];
  /** In place of a rectangle, a quadratic mesh with a regular part, as `lattice: true` makes it. */
  mesh?: Mesh;
  /** By default `'opt1'` if steady, and `'opt'` if transient. */
  scheme?: StencilScheme;
  /** The free parameters a₁ to a₃ of `'opt'`, or a₁ to a₄ of `'lumped'`. */
  free?: readonly number[];
  /** The scheme holds only where the test passes, and this other one elsewhere. */
  hybrid?: { with?: StencilScheme; where(x: number, y: number): boolean };
  /** By name: `x0`, `x1`, `y0` and `y1`, or the mesh's own. Edges that are left out are insulated. */
  edges: HeatEdge | Readonly<Record<string, HeatEdge>>;
  /** a and f in u̇ − a ∇²u = f. The defaults are 1 and 0. */
  diffusivity?: number;
  source?: Value;
  /** The temperature at t = 0. Without it, the problem is steady. */
  initial?: Value;
  /** The solution, if it is known. It adds the error to the frames. */
  exact?: Value;
  /** With `'exact'`, the nodes beyond the edges take the exact solution. That is only for verification. */
  ghosts?: 'reflected' | 'exact';
  constants?: Constants;
}

export interface Setup {
  system: HeatSystem;
  data: HeatData;
  diffusivity: number;
  exact?: Scalar;
  /** Warns if the data do not fit together at a time. */
  checkCorners?(time: number): void;
}

const OPTIONS = [
  'cells',
  'size',
  'origin',
  'mesh',
  'scheme',
  'free',
  'hybrid',
  'edges',
  'diffusivity',
  'source',
  'initial',
  'exact',
  'ghosts',
  'constants',
];
const MOST_CELLS = 4096 ** 2;

const isEdge = (edges: StencilHeatOptions['edges']): edges is HeatEdge =>
  ['string', 'number'].includes(typeof Object.values(edges)[0]);

function edgeOf(
  region: string,
  edge: HeatEdge,
): { region: string; isDirichlet: boolean; value: Value } {
  requireKnownKeys(`The edge '${region}'`, edge, ['temperature', 'gradient']);
  if (Object.keys(edge).length !== 1)
    throw new InputError(`The edge '${region}' needs either a temperature or a gradient.`);
  return { region, isDirichlet: 'temperature' in edge, value: Object.values(edge)[0] as Value };
}

function checkedStencils(
  scheme: StencilScheme,
  spacing: Spacing,
  diffusivity: number,
  isTransient: boolean,
  free?: readonly number[],
): Stencil[] {
  requireChoice('scheme', scheme, SCHEMES);
  if (isTransient && (scheme === 'opt1' || scheme === 'opt2'))
    throw new InputError(`'${scheme}' is for steady problems. For a transient one, use 'opt'.`);
  const stencils = stencilsOf(scheme, spacing, free);
  if (scheme !== 'q9' && !isStable(stencils[0])) {
    const problem = `On cells whose height is ${brief(spacing[1] / spacing[0])} times their width, '${scheme}'${free ? ' with these free parameters' : ''} is not definite`;
    if (isTransient) throw new InputError(`${problem}, so some errors would grow without bound.`);
    outputs.warn(`${problem}, and may lose accuracy. Squarer cells, or 'opt', avoid that.`);
  }
  return stencils.map((stencil) => ({
    ...stencil,
    stiffness: stencil.stiffness.map((weight) => diffusivity * weight),
  }));
}

export function setUp(options: StencilHeatOptions): Setup {
  requireKnownKeys('stencilHeat', options, OPTIONS);
  const { edges: given, hybrid, free } = options;
  if (typeof given !== 'object' || given === null)
    throw new InputError("stencilHeat needs edges, such as { temperature: 'x * y' }.");
  if (hybrid) requireKnownKeys('hybrid', hybrid, ['with', 'where']);
  if (hybrid && typeof hybrid.where !== 'function')
    throw new InputError('hybrid needs a test such as where: (x, y) => y >= 0.5.');
  const isTransient = options.initial !== undefined;
  const diffusivity = requirePositive('diffusivity', options.diffusivity ?? 1);
  const scheme = options.scheme ?? (isTransient ? 'opt' : 'opt1');
  const usesExact =
    requireChoice('ghosts', options.ghosts ?? 'reflected', ['reflected', 'exact']) === 'exact';
  if (usesExact && options.exact === undefined)
    throw new InputError("ghosts: 'exact' needs the exact solution.");
  const common = (
    spacing: Spacing,
    edges: readonly { isDirichlet: boolean }[],
  ): Omit<Setup, 'system'> => {
    if (!isTransient && !edges.some(({ isDirichlet }) => isDirichlet))
      throw new InputError('A steady problem needs a temperature on at least one edge.');
    const data = new HeatData(options, diffusivity, spacing, isTransient);
    return {
      data,
      diffusivity,
      exact:
        options.exact === undefined
          ? undefined
          : data.read('The exact solution', options.exact, false),
    };
  };
  const stencilsFor = (
    own: StencilScheme,
    spacing: Spacing,
    parameters?: readonly number[],
  ): Stencil[] => checkedStencils(own, spacing, diffusivity, isTransient, parameters);

  if (options.mesh) {
    const extra =
      (['cells', 'size', 'origin', 'ghosts'] as const).find((key) => options[key] !== undefined) ??
      (hybrid?.with && 'with');
    if (extra) throw new InputError(`With a mesh, stencilHeat does not take '${extra}'.`);
    const checked = checkBody(options.mesh).mesh;
    if (checked.dimension !== 2)
      throw new InputError('The stencils are for plane bodies. In space, use conduction.');
    const mesh = isEdge(given) ? checked.nameBoundary('all edges', () => true) : checked;
    const edges = Object.entries(isEdge(given) ? { 'all edges': given } : given).map((entry) =>
      edgeOf(...entry),
    );
    const { spacing, neighbourhoods: all } = findLattice(mesh);
    const neighbourhoods = new Map(
      [...all].filter(
        ([node]) =>
          scheme !== 'q9' &&
          (hybrid?.where(mesh.points[3 * node], mesh.points[3 * node + 1]) ?? true),
      ),
    );
    const shared = common(spacing, edges);
    const { source = 0, constants } = options;
    const [stencil] = stencilsFor(scheme, spacing, free);
    return {
      ...shared,
      system: new MeshSystem({
        ...shared,
        mesh,
        edges,
        source,
        constants,
        neighbourhoods,
        stencil,
        area: spacing[0] * spacing[1],
        hasSeries: !isTransient,
      }),
    };
  }

  const pair = (value: number | readonly number[] = 1): readonly number[] =>
    typeof value === 'number' ? [value, value] : value;
  if (options.cells === undefined || pair(options.cells).length !== 2)
    throw new InputError('stencilHeat needs cells along x and y, or a mesh.');
  const { cells, size, origin } = grid({
    cells: pair(options.cells),
    size: pair(options.size),
    origin: options.origin,
  });
  if (cells.some((count) => requireCount('cells', count) < 2))
    throw new InputError('The stencils need at least 2 cells each way.');
  requireCellCount(cells[0] * cells[1], MOST_CELLS);
  const unknown = isEdge(given)
    ? undefined
    : Object.keys(given).find((name) => !EDGE_NAMES.includes(name));
  if (unknown !== undefined)
    throw new InputError(
      `A rectangle has no edge '${unknown}'. Its edges are ${listNames(EDGE_NAMES)}.`,
    );
  const spacing = [size[0] / cells[0], size[1] / cells[1]] as const;
  const named = EDGE_NAMES.map((name) =>
    edgeOf(name, isEdge(given) ? given : (given[name] ?? { gradient: 0 })),
  );
  const shared = common(spacing, named);
  const { data } = shared;
  const edges = named.map(({ region, isDirichlet, value }) => ({
    isDirichlet,
    value: data.read(`The value on ${region}`, value),
  }));
  const schemes = hybrid ? [scheme, hybrid.with ?? 'ige'] : [scheme];
  if (schemes.includes('q9') && cells.some((count) => count % 2 === 1))
    throw new InputError("'q9' needs even numbers of cells, since each element spans two.");
  const groups = schemes.map((own, k) => stencilsFor(own, spacing, k === 0 ? free : undefined));
  const sites = new Sites(cells, origin, spacing);
  // With exact ghosts the elements are shifted by one cell, as in the paper's tables.
  const kindOf = (i: number, j: number): number =>
    ((i + Number(usesExact)) & 1) + 2 * ((j + Number(usesExact)) & 1);
  const choose = (i: number, j: number): number => {
    const group =
      hybrid &&
      !hybrid.where(origin[0] + (size[0] * i) / cells[0], origin[1] + (size[1] * j) / cells[1])
        ? 1
        : 0;
    return group * groups[0].length + (groups[group].length > 1 ? kindOf(i, j) : 0);
  };
  const isElementRow = groups.flatMap((group) => group.map(() => group.length > 1));
  const system = new GridSystem({
    sites,
    edges,
    data,
    stencils: groups.flat(),
    choose,
    hasSeries: (kind) => !isTransient && !isElementRow[kind],
    exact: usesExact ? shared.exact : undefined,
  });
  return {
    ...shared,
    system,
    checkCorners: usesExact ? undefined : (time) => warnOfClashes(sites, edges, data, time),
  };
}
