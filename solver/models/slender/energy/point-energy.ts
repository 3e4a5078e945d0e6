/** Turns an energy density, written as a formula, into its sum, its gradient and its matrix. */
import { compilePointFunction } from '../../../formula/compile.ts';
import { gradient, jacobian } from '../../../formula/differentiate.ts';
import { type Constants, constantScope, evaluate } from '../../../formula/evaluate.ts';
import { constant, mul, reachable, type Scalar, sum, variable } from '../../../formula/scalar.ts';
import { asScalar, scalar, variables, vector } from '../../../formula/tensor.ts';
import { cliqueGraph, type Lists } from '../../../linalg/graph.ts';
import { total } from '../../../linalg/lists.ts';
import { createMatrix, entryIndex, type SparseMatrix } from '../../../linalg/sparse-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import { itemKernel } from './item-kernel.ts';
import type { Points } from './points.ts';

/** Where energies read the unknowns and add their gradients: `components` for each scalar unknown. */
export interface Workspace {
  readonly arena: Arena;
  readonly components: number;
  readonly values: Float64Array;
  readonly gradient: Float64Array;
}

export function createWorkspace(arena: Arena, size: number, components = 3): Workspace {
  return { arena, components, values: arena.float64(size), gradient: arena.float64(size) };
}

export interface Density {
  /** A formula in the names of the points, of `constants` and of `data`. */
  readonly formula: string;
  readonly constants?: Constants;
  /** Given numbers, vectors or tensors, one for each point. */
  readonly data?: Readonly<Record<string, { shape: readonly number[]; values: Float64Array }>>;
}

/** A part of the energy. */
export interface Term {
  readonly name: string;
  /** Returns the energy at the workspace's values, and adds to its gradient. */
  evaluate(): number;
  dispose?(): void;
}

/** A number that differs from point to point: `values[offset + stride * point]`. */
interface Column {
  readonly symbol: Scalar;
  readonly values: Float64Array;
  readonly offset: number;
  readonly stride: number;
}

function isUniform(values: Float64Array, offset: number, stride: number): boolean {
  for (let k = offset + stride; k < values.length; k += stride)
    if (values[k] !== values[offset]) return false;
  return true;
}

function parse(
  { formula, constants = {}, data = {} }: Density,
  names: readonly string[],
  derivatives: readonly Scalar[][],
): { density: Scalar; columns: Column[] } {
  const scope = { ...constantScope(constants) };
  names.forEach((name, n) => {
    scope[name] = derivatives[n].length > 1 ? vector(derivatives[n]) : scalar(derivatives[n][0]);
  });
  const columns = Object.entries(data).flatMap(([name, { shape, values }]) => {
    const { entries } = (scope[name] = variables(shape));
    return entries.map((symbol, offset) => ({ symbol, values, offset, stride: entries.length }));
  });
  return { density: asScalar(evaluate(formula, scope, [])), columns };
}

function fillRows(rows: Float64Array, columns: readonly Column[], count: number): Float64Array {
  columns.forEach(({ values, offset, stride }, k) => {
    for (let point = 0; point < count; point++)
      rows[point * columns.length + k] = values[offset + stride * point];
  });
  return rows;
}

/** Returns a function that gives weight times density at each point. */
export function pointKernel(
  work: Workspace,
  points: Points,
  given: Density,
  addsGradient = false,
): () => Float64Array {
  const { arena, components } = work;
  const { count, width, names, rows, dofs, weights } = points;
  const columns: Column[] = [];
  // Coefficients that all points share, above all the zeros, are folded into the code.
  const column = (values: Float64Array, offset: number, stride: number): Scalar => {
    if (isUniform(values, offset, stride)) return constant(values[offset]);
    columns.push({ symbol: variable(), values, offset, stride });
    return columns[columns.length - 1].symbol;
  };
  const unknowns = range(width).map(() => range(components).map(variable));
  const derivatives = names.map((_, n) => {
    const row = range(width).map((k) => column(rows, n * width + k, names.length * width));
    return range(components).map((c) => sum(row.map((entry, k) => mul(entry, unknowns[k][c]))));
  });
  const { density, columns: data } = parse(given, names, derivatives);
  const energy = mul(column(weights, 0, 1), density);
  const needed = new Set(reachable([energy]));
  const used = [...columns, ...data].filter(({ symbol }) => needed.has(symbol));
  const table = fillRows(arena.float64(count * used.length), used, count);
  const result = arena.float64(count);
  const offsetOf = (k: number) => (point: number) => components * dofs[point * width + k];
  const slopes = addsGradient ? gradient(energy, unknowns.flat()) : [];
  const run = itemKernel(
    arena,
    count,
    [
      { array: table, values: used.map(({ symbol }) => symbol) },
      ...unknowns.map((values, k) => ({ array: work.values, values, offset: offsetOf(k) })),
    ],
    [
      { array: result, values: [energy] },
      ...range(width).map((k) => ({
        array: work.gradient,
        values: slopes.slice(components * k, components * (k + 1)),
        offset: offsetOf(k),
        adds: true,
      })),
    ],
  );
  return () => {
    run();
    return result;
  };
}

export function pointEnergy(name: string, work: Workspace, points: Points, density: Density): Term {
  const run = pointKernel(work, points, density, true);
  return { name, evaluate: () => total(run()) };
}

/** Sums terms at some values, and leaves their gradient in the workspace. */
export function sumTerms(
  work: Workspace,
  terms: readonly Term[],
  values: Float64Array,
): Record<string, number> {
  work.values.set(values);
  work.gradient.fill(0);
  const parts: Record<string, number> = {};
  for (const term of terms) parts[term.name] = (parts[term.name] ?? 0) + term.evaluate();
  return parts;
}

/** Which nodes the points couple, where a node has `perNode` scalar unknowns. */
export function patternOf({ count, width, dofs }: Points, perNode: number, nodes: number): Lists {
  const start = new Int32Array(count + 1).map((_, point) => point * width);
  return cliqueGraph({ start, items: dofs.map((dof) => Math.floor(dof / perNode)) }, nodes);
}

/** The Hessian of a quadratic energy that treats all components alike, for one component. */
export function quadraticForm(
  { arena, components }: Workspace,
  layout: { pattern: Lists; blockSize: number },
  points: Points,
  given: Density,
): SparseMatrix {
  const matrix = createMatrix(arena, layout.pattern, layout.blockSize, true);
  const { count, width, names, rows, dofs, weights } = points;
  const derivatives = names.map(() => range(components).map(variable));
  const { density, columns } = parse(given, names, derivatives);
  const firsts = derivatives.map(([first]) => first);
  const entries = jacobian(gradient(density, firsts), firsts)
    .flatMap((row, m) => row.map((value, n) => ({ value, m, n })))
    .filter(({ value }) => value.value !== 0);
  const moduli = compilePointFunction(
    columns.map(({ symbol }) => symbol),
    entries.map(({ value }) => value),
  )(fillRows(new Float64Array(count * columns.length), columns, count));
  const stride = columns.length > 0 ? entries.length : 0;
  const local = new Float64Array(width * width);
  for (let point = 0; point < count; point++) {
    const first = point * names.length * width;
    local.fill(0);
    entries.forEach(({ m, n }, e) => {
      for (let a = 0; a < width; a++) {
        const left = weights[point] * moduli[point * stride + e] * rows[first + m * width + a];
        for (let b = 0; b < width; b++) local[a * width + b] += left * rows[first + n * width + b];
      }
    });
    for (let a = 0; a < width; a++)
      for (let b = 0; b < width; b++)
        matrix.values[entryIndex(matrix, dofs[point * width + a], dofs[point * width + b])] +=
          local[a * width + b];
  }
  return matrix;
}
