/** Minimises ∫ g(Du) over piecewise linear maps u, without derivatives of g. */
import {
  brief,
  briefPoint,
  InputError,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  SolveError,
} from '../../../errors.ts';
import { checkBody } from '../../../fem/body-check.ts';
import { withConstants } from '../../../fem/place-formula.ts';
import { compilePointFunction } from '../../../formula/compile.ts';
import { type Constants, evaluate } from '../../../formula/evaluate.ts';
import { variables, vector } from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import { Arena } from '../../../linalg/wasm/heap.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import type { FrameField } from '../../../run/events.ts';
import { labelField, scalarField, vectorField } from '../../../run/frame-fields.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import { type EnergyDensity, requireEnergy } from '../energy.ts';
import { inSteps } from '../steps.ts';
import { Patches } from './patches.ts';
import { EnvelopeTable } from './table.ts';

export interface MinimizeOptions {
  /** An energy, its closed-form envelope, or a table. */
  energy: EnergyDensity | EnvelopeTable;
  /** u as a formula of `x`, `y`, `z` or `X`: one for the whole boundary, or some by region. */
  boundary: string | Readonly<Record<string, string>>;
  /** u elsewhere, at the start. The default is 0. */
  start?: string;
  /**
   * Adds ν |Du|², which leads past local minima. A second search halves ν with its step, and a
   * third goes without. The default is 0.
   */
  regularization?: number;
  /** The first step of the search, and the one that ends it. The defaults are 1 and 1e-6. */
  step?: number;
  tolerance?: number;
  /** Names its line in the chart of energies. */
  label?: string;
  constants?: Constants;
}

export interface Minimizer {
  /** ∫ g(Du), without the added term. */
  readonly energy: number;
  /** The components of u for each node in turn. */
  readonly values: Float64Array;
  /** Du for each cell in turn, row by row. */
  readonly gradients: Float64Array;
  /** The share of the volume where Du has left the table, and the unrelaxed energy counts. */
  readonly shareOutside: number;
}

// prettier-ignore
const OPTIONS = ['energy', 'boundary', 'start', 'regularization', 'step', 'tolerance', 'label', 'constants'];

function startOf(mesh: Mesh, rows: number, options: MinimizeOptions): [Float64Array, Uint8Array] {
  const [u, isFree] = [new Float64Array(rows * mesh.nodeCount), new Uint8Array(mesh.nodeCount)];
  const [x, y, z] = range(3).map(() => variables([]));
  const place = [x, y, z].flatMap(({ entries }) => entries);
  const X = vector(place.slice(0, mesh.dimension));
  const scope = withConstants({ x, y, z, X }, options.constants ?? {});
  const assign = (nodes: Int32Array, source: string): void => {
    const { entries } = evaluate(source, scope, rows === 1 ? [] : [rows]);
    const values = compilePointFunction(place, entries)([...nodes].flatMap((k) => mesh.point(k)));
    nodes.forEach((node, k) => {
      const own = values.subarray(k * rows, (k + 1) * rows);
      if (!own.every(Number.isFinite))
        throw new InputError(`'${source}' is not finite at ${briefPoint(mesh.point(node))}.`);
      u.set(own, node * rows);
    });
  };
  for (const node of mesh.bodyNodes()) isFree[node] = 1;
  if (options.start !== undefined) assign(mesh.bodyNodes(), options.start);
  const { boundary } = options;
  const isWhole = typeof boundary === 'string';
  const parts = Object.entries(isWhole ? { 'whole boundary': boundary } : (boundary ?? {}));
  if (parts.length === 0) throw new InputError('minimizeEnergy needs u on some boundary.');
  const named = isWhole ? mesh.nameBoundary('whole boundary', () => true) : mesh;
  for (const [region, source] of parts) {
    assign(named.nodesIn(region), source);
    for (const node of named.nodesIn(region)) isFree[node] = 0;
  }
  return [u, isFree];
}

function fieldsOf(energy: EnergyDensity, u: Float64Array, gradients: Float64Array): FrameField[] {
  const { rows, columns, size } = energy;

  const sizes = Float64Array.from(range(u.length / rows), (node) =>
    range(rows).reduce((sum, i) => sum + Math.abs(u[node * rows + i]), 0),
  );
  const wells = energy.nearestWells(gradients);
  return [
    rows > 1 ? vectorField('u', u.slice(), rows) : scalarField('u', u.slice()),
    scalarField('sum of |u|', sizes),
    ...range(size).map((k) => {
      const name = `Du${Math.floor(k / columns) + 1}${(k % columns) + 1}`;
      return scalarField(
        name,
        gradients.filter((_, entry) => entry % size === k),
        'cell',
      );
    }),
    ...(wells ? [labelField('nearest well', wells.values, wells.categories)] : []),
  ];
}

/**
 * Seeks a local minimum by moving one node at a time, with steps that are halved.
 * @example
 * const mesh = rectangle({ cells: 16, element: 'triangle' });
 * const { energy } = await minimizeEnergy(mesh, { energy: table, boundary: '[x/2, y/2]', regularization: 10 });
 */
export async function minimizeEnergy(given: Mesh, options: MinimizeOptions): Promise<Minimizer> {
  requireKnownKeys('minimizeEnergy', options, OPTIONS);
  outputs.usesMethod('envelope-rank-one');
  const { mesh } = checkBody(given);
  const density = options.energy;
  const energy =
    density instanceof EnvelopeTable ? density.energy : requireEnergy('minimizeEnergy', density);
  if (energy.columns !== mesh.dimension)
    throw new InputError(
      `The mesh is ${mesh.dimension}D, so F needs as many columns, but has ${energy.columns}.`,
    );
  const first = requirePositive('step', options.step ?? 1);
  const last = requirePositive('tolerance', options.tolerance ?? 1e-6);
  const nu = requireNonNegative('regularization', options.regularization ?? 0);
  const shares = range(Math.max(1, Math.ceil(Math.log2(first / last)))).map((k) => 2 ** -k);
  const searches = [(): number => nu, (share: number): number => nu * share, (): number => 0];
  const levels = searches
    .slice(nu > 0 ? 0 : -1)
    .flatMap((weightAt) =>
      shares.map((share) => ({ step: first * share, weight: weightAt(share) })),
    );
  const [u, isFree] = startOf(mesh, energy.rows, options);
  const chart = curve('Search', { x: 'Level', y: 'Energy', log: 'y' });
  const arena = new Arena();
  try {
    const patches = new Patches(arena, mesh, density);
    await inSteps({
      state: { u },
      count: levels.length,
      work(level) {
        if (patches.search(u, isFree, levels[level].step, levels[level].weight)) return;
        throw new SolveError(
          'The search does not end. The energy may have no lower bound, or step may be far too small.',
        );
      },
      note(level) {
        const value = patches.load(u, 0);
        if (value > 0 && value < Infinity)
          chart.add(level + 1, { [options.label ?? 'Energy']: value });
        return `energy ${brief(value)} with steps of ${brief(levels[level].step)}`;
      },
    });
    const value = patches.load(u, 0);
    if (value === Infinity)
      throw new SolveError('The search found no map of finite energy. Give one as start.');
    const { gradients, shareOutside } = patches;
    outputs.frame(mesh, 0, () => fieldsOf(energy, u, gradients));
    if (shareOutside > 0)
      outputs.warn(
        `In ${brief(100 * shareOutside)} % of the body Du lies outside the table, where the unrelaxed energy is used.`,
      );
    return { energy: value, values: u, gradients, shareOutside };
  } finally {
    arena.dispose();
  }
}
