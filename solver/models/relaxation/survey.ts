/** Energies and their envelopes along a path of matrices, or on a plane of them. */
import {
  InputError,
  listNames,
  requireCount,
  requireFinite,
  requireKnownKeys,
  requireWithin,
} from '../../errors.ts';
import { withConstants } from '../../fem/place-formula.ts';
import { compilePointFunction } from '../../formula/compile.ts';
import { type Constants, evaluate } from '../../formula/evaluate.ts';
import { identity, variables } from '../../formula/tensor.ts';
import { range } from '../../linalg/vector.ts';
import { type Grid, grid } from '../../mesh/grid.ts';
import { curve, type CurveOptions } from '../../run/reporting.ts';
import { type FieldValues, show } from '../../run/showing.ts';
import { briefMatrix, EnergyDensity, type Landscape, toRows } from './energy.ts';
import { inSteps } from './steps.ts';

/** A path F(s), or a plane F(s, t). */
export interface MatrixSlice {
  /** A formula such as `'[[s, 0], [0, t]]'` or `'s * I'`. */
  F: string;
  /** From and to. */
  s: readonly [number, number];
  t?: readonly [number, number];
  /** Along each axis. The default is 101 on a path, and 41 on a plane. */
  points?: number;
  /** The labels of the axes. */
  axes?: readonly string[];
  /** Of a path's chart. */
  title?: string;
  constants?: Constants;
}

const PATH_POINTS_IN_A_STEP = 16;

export function evenlySpaced(name: string, ends: readonly number[], points: number): number[] {
  const [from, to] = [0, 1].map((k) => requireFinite(`An end of ${name}`, ends?.[k]));
  if (!(from < to)) throw new InputError(`${name} must rise, but runs from ${from} to ${to}.`);
  requireWithin('points', requireCount('points', points), 2, 100_000);
  return range(points).map((k) => (from * (points - 1 - k) + to * k) / (points - 1));
}

/** A diagram whose nodes, or the centres of whose pixels, lie at two lists of evenly spaced numbers. */
export function diagramOf(
  lists: readonly number[][],
  axes: readonly string[],
  hasPixels: boolean,
): Grid {
  const margins = lists.map(([first, second]) => (hasPixels ? second - first : 0));
  return grid({
    cells: lists.map((list) => list.length - Number(!hasPixels)),
    origin: lists.map((list, k) => list[0] - margins[k] / 2),
    size: lists.map((list, k) => list[list.length - 1] - list[0] + margins[k]),
    axes,
  });
}

/** The samples of a slice count along s first. */
export class Survey {
  /** s, and on a plane t, for each sample. */
  readonly places: readonly (readonly number[])[];
  /** By name. The unrelaxed energy is `energy`. */
  readonly values: Readonly<Record<string, Float64Array>>;
  /** @internal */
  readonly matrices: Float64Array;
  private readonly energy: EnergyDensity;
  private readonly slice: MatrixSlice;
  private readonly lists: number[][];

  /** @internal */
  constructor(energy: EnergyDensity, names: readonly string[], slice: MatrixSlice) {
    requireKnownKeys('A slice', slice, ['F', 's', 't', 'points', 'axes', 'title', 'constants']);
    const { s, t, points = t ? 41 : 101 } = slice;
    if (t) requireWithin('points', points, 2, 2001);
    this.lists = [evenlySpaced('s', s, points), ...(t ? [evenlySpaced('t', t, points)] : [])];
    const [along, across] = this.lists;
    this.places = t ? across.flatMap((b) => along.map((a) => [a, b])) : along.map((a) => [a]);
    const inputs = { s: variables([]), ...(t && { t: variables([]) }) };
    const scope = { I: identity(energy.columns), ...withConstants(inputs, slice.constants ?? {}) };
    const { entries } = evaluate(slice.F, scope, [energy.rows, energy.columns]);
    const unknowns = Object.values(inputs).flatMap((input) => input.entries);
    this.matrices = compilePointFunction(unknowns, entries)(this.places.flat());
    const bad = this.matrices.findIndex((entry) => !Number.isFinite(entry));
    if (bad >= 0) {
      const [first, at] = [bad - (bad % energy.size), this.places[Math.floor(bad / energy.size)]];
      const matrix = briefMatrix(
        this.matrices.subarray(first, first + energy.size),
        energy.columns,
      );
      throw new InputError(`The slice's F is not finite at ${at.join(', ')}: ${matrix}.`);
    }
    this.energy = energy;
    this.slice = slice;
    this.values = {
      energy: energy.values(this.matrices),
      ...Object.fromEntries(names.map((name) => [name, new Float64Array(this.places.length)])),
    };
  }

  /** A sample's matrix. */
  matrix(sample: number): number[][] {
    const { size, columns } = this.energy;
    return toRows(this.matrices.subarray(sample * size, (sample + 1) * size), columns);
  }

  /** The first less the second, at each sample. It is NaN where both are infinite. */
  difference(first: string, second: string): Float64Array {
    const [a, b] = [first, second].map((name) => {
      if (Object.hasOwn(this.values, name)) return this.values[name];
      throw new InputError(
        `No values are called '${name}', only ${listNames(Object.keys(this.values))}.`,
      );
    });
    return a.map((value, k) => value - b[k]);
  }

  /** The most by which the first exceeds the second. */
  largest(first: string, second: string): number {
    return this.difference(first, second).reduce(
      (most, gap) => (gap > most ? gap : most),
      -Infinity,
    );
  }

  /**
   * Draws a path as a chart. A plane becomes a frame with all values, with how far each lies below
   * the energy, as `energy − name`, with the nearest well, and with the further `fields`. If
   * one of those has categories, each sample is a pixel.
   */
  async show(fields: Readonly<Record<string, FieldValues>> = {}): Promise<void> {
    const { values, slice, lists } = this;
    if (!slice.t) return this.chart(slice.title ?? 'Energy', 'Energy', values, { exact: 'dashed' });
    const gaps = Object.keys(values)
      .slice(1)
      .map((name) => [`energy − ${name}`, this.difference('energy', name)] as const);
    const finite = [...Object.entries(values), ...gaps].map(
      ([name, own]) => [name, own.map((x) => (Number.isFinite(x) ? x : NaN))] as const,
    );
    const wells = this.energy.nearestWells(this.matrices);
    const hasPixels = Object.values(fields).some((field) => 'categories' in field);
    await show(diagramOf(lists, slice.axes ?? ['s', 't'], hasPixels), {
      fields: { ...Object.fromEntries(finite), ...(wells && { 'nearest well': wells }), ...fields },
    });
  }

  /** @internal Charts the finite values along a path. */
  chart(
    title: string,
    y: string,
    series: Readonly<Record<string, Float64Array>>,
    styles: CurveOptions['styles'],
  ): void {
    const chart = curve(title, { x: this.slice.axes?.[0] ?? 's', y, styles });
    for (const [name, values] of Object.entries(series))
      values.forEach((value, k) => {
        if (Number.isFinite(value)) chart.add(this.places[k][0], { [name]: value });
      });
  }
}

/**
 * Computes some envelopes of one energy on a slice. A closed form may be among them.
 * @example
 * const survey = await surveyEnvelopes({ laminate, exact: energy.exact }, { F: 's * I', s: [0, 1] });
 * await survey.show();
 */
export async function surveyEnvelopes(
  envelopes: Readonly<Record<string, Landscape>>,
  slice: MatrixSlice,
): Promise<Survey> {
  const entries = Object.entries(envelopes ?? {});
  if (entries.length === 0 || !entries.every(([, own]) => own?.energy instanceof EnergyDensity))
    throw new InputError('A survey needs envelopes by name, such as { laminate, polyconvex }.');
  if (Object.hasOwn(envelopes, 'energy'))
    throw new InputError("An envelope cannot be called 'energy': that is the unrelaxed one.");
  const relaxed = entries.filter(([, own]) => own !== own.energy);
  const [leader, { energy }] = relaxed[0] ?? entries[0];
  const stranger =
    relaxed.find(([, own]) => own.energy !== energy) ??
    entries.find(([, own]) => own.energy.rows !== energy.rows || own.energy.size !== energy.size);
  if (stranger)
    throw new InputError(`'${stranger[0]}' and '${leader}' belong to different energies.`);
  const survey = new Survey(energy, Object.keys(envelopes), slice);
  const { matrices, values, places } = survey;
  const share = slice.t ? Math.sqrt(places.length) : PATH_POINTS_IN_A_STEP;
  await inSteps({
    state: values,
    count: Math.ceil(places.length / share),
    work(piece) {
      const own = matrices.subarray(piece * share * energy.size, (piece + 1) * share * energy.size);
      for (const [name, envelope] of entries) values[name].set(envelope.values(own), piece * share);
    },
    note: (piece) => `${Math.min(places.length, (piece + 1) * share)} of ${places.length} matrices`,
  });
  return survey;
}
