/** The user's formulas, and the series in them that keep a stencil's order at sources and edges. */
import { brief, briefPoint, InputError, requireFinite } from '../../../errors.ts';
import { type Value, withConstants } from '../../../fem/place-formula.ts';
import { compilePointFunction } from '../../../formula/compile.ts';
import { type Constants, evaluate, type Scope } from '../../../formula/evaluate.ts';
import { interpret } from '../../../formula/interpret.ts';
import {
  constant,
  dependsOn,
  reachable,
  type Scalar,
  sum,
  times,
  variable,
  ZERO,
} from '../../../formula/scalar.ts';
import { factorial, Taylor } from '../../../formula/taylor.ts';
import { asScalar, scalar } from '../../../formula/tensor.ts';
import { maximumNorm, range } from '../../../linalg/vector.ts';
import { outputs } from '../../../run/outputs.ts';
import { POINTS, type Spacing, type Stencil } from './stencil.ts';

/** Values at fixed places, as time goes on. */
export type Timed = (time: number) => Float64Array;

/** Below so many operations in all, compiling takes longer than it saves. */
const LEAST_COMPILED_WORK = 2e6;
const SAMPLED_PLACES = 400;
/** At so few places, measuring each term of a series costs more than it can save. */
const FEW_PLACES = 64;
const ROUND_OFF = 1e-16;

export class HeatData {
  readonly source: Scalar;
  /** h²/a. In this unit of time the heat equation has no factors. */
  readonly cellTime: number;
  private readonly variables = [variable(), variable(), variable()];
  private readonly scope: Scope;
  private readonly diffusivity: number;
  private readonly isTransient: boolean;
  private readonly spacing: Spacing;
  private readonly taylor: Taylor;

  constructor(
    options: { source?: Value; constants?: Constants },
    diffusivity: number,
    spacing: Spacing,
    isTransient: boolean,
  ) {
    const [x, y, t] = this.variables.map(scalar);
    this.scope = withConstants({ x, y, t }, options.constants ?? {});
    [this.diffusivity, this.spacing, this.isTransient] = [diffusivity, spacing, isTransient];
    this.cellTime = spacing[0] ** 2 / diffusivity;
    this.taylor = new Taylor(this.variables, [...spacing, this.cellTime]);
    this.source = this.read('The source', options.source ?? 0);
  }

  read(name: string, value: Value, mustBeSmooth = true): Scalar {
    const expression =
      typeof value === 'string'
        ? asScalar(evaluate(value, this.scope, []))
        : constant(requireFinite(name, value));
    if (!this.isTransient && this.dependsOnTime(expression))
      throw new InputError(
        `${name} depends on t, but the problem is steady. Give it an initial temperature.`,
      );
    if (
      mustBeSmooth &&
      reachable([expression]).some(
        ({ kind }) => kind === 'select' || kind === 'abs' || kind === 'floor',
      )
    )
      outputs.warn(
        `${name} may have a jump or a kink. The stencils keep their order only where the data are smooth.`,
      );
    return expression;
  }

  dependsOnTime(expression: Scalar): boolean {
    return dependsOn([expression], [this.variables[2]]);
  }

  /** `places` holds x and y in turn. */
  at(name: string, expression: Scalar, places: Float64Array): Timed {
    const count = places.length / 2;
    const rows = new Float64Array(3 * count);
    for (let k = 0; k < places.length; k++) rows[k + (k >> 1)] = places[k];
    const columns = new Map(
      this.variables.map((own, offset) => [own, { values: rows, stride: 3, offset }]),
    );
    const nodes = reachable([expression]);
    const isTimed = nodes.includes(this.variables[2]);
    const work = count * nodes.length * (isTimed ? 100 : 1);
    const compiled =
      work > LEAST_COMPILED_WORK && count > 16
        ? compilePointFunction(this.variables, [expression])
        : undefined;
    let last: { time: number; values: Float64Array } | undefined;
    return (time) => {
      if (last && (!isTimed || last.time === time)) return last.values;
      for (let k = 2; k < rows.length; k += 3) rows[k] = time;
      const values = compiled?.(rows) ?? interpret(expression, columns, count);
      const bad = Number.isFinite(maximumNorm(values))
        ? -1
        : values.findIndex((value) => !Number.isFinite(value));
      if (bad >= 0)
        throw new InputError(
          `${name}, or a derivative of it, is not finite at ${briefPoint(places.subarray(2 * bad, 2 * bad + 2))}${this.isTransient ? ` and t = ${brief(time)}` : ''}. ` +
            'The stencils need smooth data, up to two cells beyond the edges. For other data, use conduction.',
        );
      return (last = { time, values }).values;
    };
  }

  /** ∂x^p ∂y^q ∂t^r, in units of the cell's width. */
  derivative(expression: Scalar, p: number, q: number, r = 0): Scalar {
    return times(
      (this.spacing[0] / this.spacing[1]) ** q,
      this.taylor.derivative(expression, [p, q, r]),
    );
  }

  /**
   * The m-th normal derivative on an edge across an axis, in units of the cell's width. It comes
   * from the edge's data by ∂n² u = (u̇ − f)/a − ∂τ² u. For an odd m, `given` is the first derivative.
   */
  normalDerivative(given: Scalar, m: number, axis: number, outwards: number): Scalar {
    const [width] = this.spacing;
    /** (∂t/a − ∂τ²)^j of an n-th normal derivative. */
    const along = (expression: Scalar, j: number, n: number): Scalar =>
      sum(
        range(this.isTransient ? j + 1 : 1).map((r) => {
          const weight =
            ((-1) ** (j - r) * outwards ** n * factorial(j)) / (factorial(r) * factorial(j - r));
          return times(
            weight,
            axis === 0
              ? this.derivative(expression, n, 2 * (j - r), r)
              : this.derivative(expression, 2 * (j - r), n, r),
          );
        }),
      );
    const j = m >> 1;
    const fromSource = range(j).map((i) =>
      times(-this.cellTime, along(this.source, j - 1 - i, 2 * i + (m % 2))),
    );
    return sum([times(width ** (m % 2), along(given, j, 0)), ...fromSource]);
  }

  /**
   * Sums terms of rising degree. On a fine grid the later ones are below round-off, and the
   * costliest; two such in a row end the series. A term is measured at some of the places.
   */
  series(
    name: string,
    count: number,
    term: (k: number) => Scalar,
    places: Float64Array,
  ): { total: Scalar; tail(floor: number): number } {
    const stride = Math.max(1, Math.floor(places.length / 2 / SAMPLED_PLACES));
    // The golden ratio keeps the sample from falling into step with the grid's rows.
    const chosen = range(Math.floor(places.length / 2 / stride)).map(
      (k) => k * stride + Math.floor(stride * ((0.618034 * k) % 1)),
    );
    const sample = Float64Array.from(chosen.flatMap((k) => [places[2 * k], places[2 * k + 1]]));
    const [terms, sizes]: [Scalar[], number[]] = [[], []];
    const sizeOf = (k: number): number =>
      (sizes[k] ??= terms[k] === ZERO ? 0 : maximumNorm(this.at(name, terms[k], sample)(0)));
    const isSpent = (): boolean => {
      const own = terms.map((_, k) => sizeOf(k));
      return own.length > 2 && own.slice(-2).every((size) => size < ROUND_OFF * Math.max(...own));
    };
    const mayEndEarly = !this.isTransient && chosen.length > FEW_PLACES;
    while (terms.length < count && !(mayEndEarly && isSpent())) terms.push(term(terms.length));
    return {
      total: sum(terms.toReversed()),
      tail: (floor) => sizeOf(terms.length - 1) / (Math.max(sizeOf(0), sizeOf(1), floor) || 1),
    };
  }

  /** The right side of a steady stencil at the full order, from the source's derivatives: Appendix B. */
  steadyLoad({ stiffness, order }: Stencil, places: Float64Array): Float64Array {
    if (this.source === ZERO) return new Float64Array(places.length / 2);
    const [width, height] = this.spacing;
    const moment = (p: number, q: number): number =>
      (width ** 2 *
        POINTS.reduce(
          (total, [i, j], k) => total + stiffness[k] * i ** p * ((j * height) / width) ** q,
          0,
        )) /
      (factorial(p) * factorial(q));
    const term = (half: number): Scalar =>
      sum(
        range(half + 1).map((s) => {
          const weight = range(s + 1).reduce(
            (total, t) => total - (-1) ** t * moment(2 * (half - s + t + 1), 2 * (s - t)),
            0,
          );
          return times(
            weight / this.diffusivity,
            this.derivative(this.source, 2 * (half - s), 2 * s),
          );
        }),
      );
    return this.at(
      'The source',
      this.series('The source', order / 2 + 1, term, places).total,
      places,
    )(0);
  }
}
