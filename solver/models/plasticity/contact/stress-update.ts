/** Integrates the rate law for the deviator b of B_e over one step. */
import type { LocalSystem } from '../../../fem/local-system.ts';
import {
  add,
  apply,
  constant,
  div,
  less,
  max,
  min,
  mul,
  neg,
  ONE,
  type Scalar,
  select,
  sub,
  substitute,
  sum,
  times,
  variable,
  ZERO,
} from '../../../formula/scalar.ts';
import { square } from '../../../formula/squares.ts';
import {
  determinant,
  entryAt,
  identity,
  inner,
  inverse,
  matrix,
  minus,
  plus,
  product,
  scale,
  symmetricPart,
  type Tensor,
  transpose,
} from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import type { Thermoplastic } from './material.ts';

const I = identity(3);
const sqrt = (a: Scalar): Scalar => apply('sqrt', a);
const multiple = (factor: number, a: Tensor): Tensor => scale(constant(factor), a);

/** A point that the last step left on the yield surface starts the next one elastic. */
const YIELD_MARGIN = 1 + 1e-10;
/** Keeps roots and quotients of strains differentiable at zero. */
const TINY_STRAIN = 1e-12;
const POLAR_ITERATIONS = 3;

/** The rotation in f = R·U: in closed form in a plane, and else by Newton's iteration. */
function rotationOf(f: Tensor, dimension: number): Tensor {
  if (dimension === 3)
    return range(POLAR_ITERATIONS).reduce((R) => multiple(0.5, plus(R, transpose(inverse(R)))), f);
  const c = add(entryAt(f, 0, 0), entryAt(f, 1, 1));
  const s = sub(entryAt(f, 1, 0), entryAt(f, 0, 1));
  const [cos, sin] = [c, s].map((entry) => div(entry, sqrt(add(square(c), square(s)))));
  const rows = [
    [cos, neg(sin), ZERO],
    [sin, cos, ZERO],
    [ZERO, ZERO, ONE],
  ];
  return matrix(3, 3, (i, j) => rows[i][j]);
}

/** The rotation and the logarithmic strain of a step's deformation gradient. */
export function splitIncrement(
  f: Tensor,
  dimension: number,
): { rotation: Tensor; strain: Tensor; volume: Scalar } {
  const rotation = rotationOf(f, dimension);
  const U = symmetricPart(product(transpose(rotation), f));
  // ln U = 2 artanh Z, with an error of 2Z⁷/7.
  const Z = symmetricPart(product(minus(U, I), inverse(plus(U, I))));
  const Z2 = product(Z, Z);
  const series = plus(multiple(2, I), product(Z2, plus(multiple(2 / 3, I), multiple(2 / 5, Z2))));
  const strain = symmetricPart(product(Z, series));
  return { rotation, strain, volume: apply('log', determinant(f)) };
}

/** The share τ of a substep after which |b + τe| meets a radius that runs from `start` to `end`. */
function crossing(b: Tensor, e: Tensor, start: Scalar, end: Scalar, yields: Scalar): Scalar {
  const growth = sub(end, start);
  const A = sub(inner(e, e), square(growth));
  const B = sub(inner(b, e), mul(start, growth));
  const C = min(sub(inner(b, b), square(start)), ZERO);
  const root = sqrt(max(sub(square(B), mul(A, C)), constant(TINY_STRAIN ** 4)));
  const isLoading = less(ZERO, B);
  const numerator = select(isLoading, neg(C), sub(root, B));
  const denominator = max(select(isLoading, add(B, root), A), constant(TINY_STRAIN ** 2));
  return select(yields, min(div(numerator, denominator), ONE), ZERO);
}

/**
 * Krieg and Krieg's exact flow along a straight strain path, on a sphere of the mean radius. It
 * gives the direction of b at the end, and ∫ e:n.
 */
function flowOnSphere(n: Tensor, e: Tensor, radius: Scalar): { direction: Tensor; work: Scalar } {
  const length = sqrt(add(inner(e, e), constant(TINY_STRAIN ** 2)));
  const [h, c] = [div(length, radius), div(inner(n, e), length)];
  const g = apply('exp', neg(h));
  // Both are 2e^−h times their usual forms, sinh h + c (cosh h − 1) and cosh h + c sinh h.
  const along = add(sub(ONE, square(g)), mul(c, square(sub(ONE, g))));
  const total = sum([ONE, square(g), mul(c, sub(ONE, square(g)))]);
  return {
    direction: plus(scale(times(2, g), n), scale(div(along, length), e)),
    work: add(length, mul(radius, apply('log', times(0.5, total)))),
  };
}

export interface PointPath {
  /** b and q at the start. */
  readonly b: Tensor;
  readonly q: Scalar;
  /** The deviator of the step's logarithmic strain. */
  readonly strain: Tensor;
  /** The logarithm of the elastic volume ratio, and the temperature, at the start and the end. */
  readonly volumes: readonly [Scalar, Scalar];
  readonly temperatures: readonly [Scalar, Scalar];
  /** With 0, the step is elastic whatever the stress. */
  readonly mayYield: Scalar;
}

/** b at the end, before the step's rotation. The local unknowns are the substeps' shares of q. */
export function integrate(
  material: Thermoplastic,
  path: PointPath,
  substeps: number,
): { b: Tensor; q: Scalar; local?: LocalSystem } {
  const between = ([start, end]: readonly Scalar[], share: number): Scalar =>
    share === 1 ? end : add(start, times(share, sub(end, start)));
  const stateAt = (share: number): [Scalar, Scalar] => [
    between(path.volumes, share),
    between(path.temperatures, share),
  ];
  const { strength } = material;
  const count = strength ? substeps : 1;
  let { b, q } = path;
  const [unknowns, residuals, activities]: Scalar[][] = [[], [], []];
  for (const k of range(count)) {
    const { squaredStretch } = material.elasticity(...stateAt((k + 0.5) / count));
    const e = scale(times(1 / count, squaredStretch), path.strain);
    const trial = plus(b, e);
    if (!strength) return { b: trial, q };
    // σ_i = √6 μ |b|
    const radiusAt = (strain: Scalar, share: number): Scalar => {
      const [volume, T] = stateAt(share);
      const { meanStress, shearModulus } = material.elasticity(volume, T);
      const radius = div(strength(strain, T, meanStress), times(Math.sqrt(6), shearModulus));
      return max(radius, constant(TINY_STRAIN));
    };
    // Remeshing may leave b outside the yield surface; this substep then returns it.
    const start = sqrt(max(inner(b, b), square(radiusAt(q, k / count))));
    const end = radiusAt(q, (k + 1) / count);
    const yields = mul(path.mayYield, less(times(YIELD_MARGIN, square(end)), inner(trial, trial)));
    const tau = crossing(b, e, start, end, yields);
    const met = add(start, mul(tau, sub(end, start)));
    const flow = variable();
    const last = radiusAt(add(q, flow), (k + 1) / count);
    const { direction, work } = flowOnSphere(
      scale(div(ONE, met), plus(b, scale(tau, e))),
      scale(select(yields, sub(ONE, tau), ZERO), e),
      times(0.5, add(met, last)),
    );
    const needed = div(times(Math.sqrt(2 / 3), sub(work, sub(last, met))), squaredStretch);
    const length = sqrt(select(yields, inner(direction, direction), ONE));
    const returned = scale(div(last, length), direction);
    b = matrix(3, 3, (i, j) => select(yields, entryAt(returned, i, j), entryAt(trial, i, j)));
    q = add(q, flow);
    unknowns.push(flow);
    residuals.push(sub(flow, select(yields, needed, ZERO)));
    activities.push(yields);
  }
  const start = unknowns.map(() => ZERO);
  const [isActive] = substitute([sum(activities)], unknowns, start);
  const local = { unknowns, start, residuals, tolerance: 1e-17, isActive };
  return { b, q, local };
}
