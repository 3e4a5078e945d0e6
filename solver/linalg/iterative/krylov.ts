import { addScaled, dot, norm, range } from '../vector.ts';
import { withArena } from '../wasm/heap.ts';
import { heapVectors } from './vector-kernels.ts';

/** target = A·x. Both vectors lie on the shared heap. */
export type Operator = (x: Float64Array, target: Float64Array) => void;

export interface KrylovProblem {
  multiply: Operator;
  precondition: Operator;
  /** The residual to reach, relative to the right side. */
  tolerance: number;
  maximumIterations: number;
}

export interface KrylovResult {
  converged: boolean;
  iterations: number;
}

/** Preconditioned conjugate gradients, from zero. It gives up at a direction of negative curvature. */
export function conjugateGradients(
  { multiply, precondition, tolerance, maximumIterations }: KrylovProblem,
  rightSide: Float64Array,
  x: Float64Array,
): KrylovResult {
  return withArena((arena) => {
    const { dot, addScaled } = heapVectors(arena.float64(1));
    const residual = arena.copyFloat64(rightSide);
    const [direction, work, found] = range(3).map(() => arena.float64(x.length));
    const size = (): number => Math.sqrt(dot(residual, residual));
    const goal = tolerance * size();
    let [iterations, previous] = [0, Infinity];
    const end = (converged: boolean): KrylovResult => {
      x.set(found);
      return { converged, iterations };
    };
    while (!(size() <= goal)) {
      if (iterations === maximumIterations) return end(false);
      iterations++;
      precondition(residual, work);
      const energy = dot(residual, work);
      addScaled(direction, work, energy / previous, direction);
      previous = energy;
      multiply(direction, work);
      const curvature = dot(direction, work);
      if (!(curvature > 0 && energy > 0)) return end(false);
      addScaled(found, found, energy / curvature, direction);
      addScaled(residual, residual, -energy / curvature, work);
    }
    return end(true);
  });
}

const RESTART = 60;

/** Restarted GMRES, from zero, preconditioned from the right so that it sees the true residual. */
export function gmres(
  { multiply, precondition, tolerance, maximumIterations }: KrylovProblem,
  rightSide: Float64Array,
  x: Float64Array,
): KrylovResult {
  return withArena((arena) => {
    const basis = [arena.copyFloat64(rightSide)];
    const [work, combination] = range(2).map(() => arena.float64(x.length));
    const goal = tolerance * norm(rightSide);
    const normalize = (vector: Float64Array): number => {
      const length = norm(vector);
      if (length > 0) for (let i = 0; i < vector.length; i++) vector[i] /= length;
      return length;
    };
    x.fill(0);
    for (let iterations = 0; ;) {
      // Givens rotations keep the Hessenberg matrix triangular; the last of `g` is the residual.
      const g = [normalize(basis[0])];
      const columns: number[][] = [];
      const rotations: [number, number][] = [];
      let j = 0;
      for (; j < RESTART && iterations < maximumIterations && Math.abs(g[j]) > goal; j++) {
        iterations++;
        const next = (basis[j + 1] ??= arena.float64(x.length));
        precondition(basis[j], work);
        multiply(work, next);
        const h = basis.slice(0, j + 1).map((earlier) => {
          const overlap = dot(next, earlier);
          addScaled(next, next, -overlap, earlier);
          return overlap;
        });
        const below = normalize(next);
        rotations.forEach(([c, s], i) => {
          [h[i], h[i + 1]] = [c * h[i] + s * h[i + 1], c * h[i + 1] - s * h[i]];
        });
        const radius = Math.hypot(h[j], below);
        const [c, s] = [h[j] / radius, below / radius];
        rotations.push([c, s]);
        columns.push(h.with(j, radius));
        [g[j], g[j + 1]] = [c * g[j], -s * g[j]];
      }
      combination.fill(0);
      for (let i = j - 1; i >= 0; i--) {
        const y = g[i] / columns[i][i];
        for (let k = 0; k < i; k++) g[k] -= columns[i][k] * y;
        addScaled(combination, combination, y, basis[i]);
      }
      precondition(combination, work);
      addScaled(x, x, 1, work);
      const converged = Math.abs(g[j]) <= goal;
      if (converged || j < RESTART) return { converged, iterations };
      multiply(x, work);
      addScaled(basis[0], rightSide, -1, work);
    }
  });
}
