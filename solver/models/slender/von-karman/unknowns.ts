/** The values of a Föppl–von Kármán plate: w, wx and wy at each vertex, and after those ux and uy. */
import { InputError, requireChoice } from '../../../errors.ts';
import { firstDependentRow } from '../../../linalg/dense.ts';
import { total } from '../../../linalg/lists.ts';
import { tabulate } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { type GivenField, type GivenFields, triplesAt } from '../energy/given-fields.ts';
import type { Triangulation } from '../plate/triangulation.ts';

const PARTS = { w: [0], wx: [1], wy: [2], slope: [1, 2], ux: [3], uy: [4], u: [3, 4] };
type Part = keyof typeof PARTS;
export const PART_NAMES = Object.keys(PARTS) as Part[];

/** Numbers or formulas of x and y. `u` and `slope` are vectors of two. */
export type VonKarmanValues = Partial<Record<Part, GivenField>>;

export const indexOf = (grid: Triangulation, vertex: number, unknown: number): number =>
  unknown < 3 ? 3 * vertex + unknown : 3 * grid.vertexCount + 2 * vertex + unknown - 3;

/** For each vertex, the entries that belong to ux, uy and w. */
export const vectorsOf = (grid: Triangulation, values: Float64Array): Float64Array =>
  grid.places.map((_, k) => values[indexOf(grid, Math.floor(k / 3), [3, 4, 0][k % 3])]);

export const unknownsOf = (part: string): number[] =>
  PARTS[requireChoice('An unknown', part as Part, PART_NAMES)];

/** With `withSlope`, a given w also sets its derivatives, unless those are given too. */
export function assign(
  target: Float64Array,
  { grid, given }: { grid: Triangulation; given: GivenFields },
  vertices: readonly number[],
  parts: VonKarmanValues,
  withSlope: boolean,
): void {
  const places = triplesAt(grid.places, vertices);
  for (const part of PART_NAMES) {
    if (parts[part] === undefined) continue;
    const entries = given.read(part, parts[part], PARTS[part].length > 1 ? [2] : []);
    const derives = part === 'w' && withSlope && parts.slope === undefined;
    const all = derives
      ? [...entries, ...[0, 1].flatMap((axis) => given.derivative(entries, axis))]
      : entries;
    const unknowns = derives ? [0, 1, 2] : PARTS[part];
    const values = given.sample(derives ? 'w or its slope' : part, all, places);
    vertices.forEach((vertex, k) =>
      unknowns.forEach(
        (unknown, c) => (target[indexOf(grid, vertex, unknown)] = values[k * all.length + c]),
      ),
    );
  }
}

/** A field without supports and loads is pinned. Otherwise its supports must stop its rigid motions. */
export function restrain(
  grid: Triangulation,
  isHeld: Uint8Array,
  isLoaded: Record<'u' | 'w', boolean>,
): void {
  const { diameter, vertexCount } = grid;
  const motionsAt = (vertex: number): number[][] => {
    const [x, y] = grid.chord(0, vertex).map((value) => value / diameter);
    return [
      [1, x, y],
      [0, 1, 0],
      [0, 0, 1],
      [1, 0, -y],
      [0, 1, x],
    ];
  };
  for (const [field, unknowns] of [
    ['w', [0, 1, 2]],
    ['u', [3, 4]],
  ] as const) {
    const rows = range(vertexCount).flatMap((vertex) =>
      unknowns.filter((k) => isHeld[indexOf(grid, vertex, k)]).map((k) => motionsAt(vertex)[k]),
    );
    const gram = tabulate(3, (i, j) => total(rows.map((row) => row[i] * row[j])));
    if (firstDependentRow(gram, 1e-10) < 0) continue;
    if (rows.length > 0 || isLoaded[field])
      throw new InputError(
        field === 'w'
          ? 'The supports let the plate rise or tilt freely. Fix w at more points, or its slope too.'
          : 'The supports let the plate slide or turn in its plane. Fix ux and uy at more points.',
      );
    for (const k of unknowns) isHeld[indexOf(grid, 0, k)] = 1;
    const reach = range(vertexCount).map((vertex) => Math.abs(grid.chord(0, vertex)[0]));
    const farthest = reach.indexOf(reach.reduce((a, b) => Math.max(a, b)));
    if (field === 'u') isHeld[indexOf(grid, farthest, 4)] = 1;
  }
}
