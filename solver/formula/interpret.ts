import { OPERATIONS, reachable, type Scalar, thaw } from './scalar.ts';

const [LONGEST_CHUNK, MOST_REGISTER_ENTRIES] = [512, 4e6];

/** Every `stride`-th number from `offset` on. */
export interface Column {
  readonly values: Float64Array;
  readonly stride: number;
  readonly offset: number;
}

/** Evaluates an expression for many rows. It compiles nothing, so a page with a strict policy can use it. */
export function interpret(
  expression: Scalar,
  columns: ReadonlyMap<Scalar, Column>,
  count: number,
): Float64Array {
  const [root] = thaw([expression]);
  const nodes = reachable([root]);
  const chunk = Math.max(
    1,
    Math.min(LONGEST_CHUNK, count, Math.floor(MOST_REGISTER_ENTRIES / nodes.length)),
  );
  const memory = new Float64Array(chunk * nodes.length);
  const registers = new Map(
    nodes.map((node, k) => [node, memory.subarray(k * chunk, (k + 1) * chunk).fill(node.value)]),
  );
  const steps = nodes.map((node) => {
    const [target, a, b = a, c = a] = [node, ...node.operands].map(
      (own) => registers.get(own) as Float64Array,
    );
    return { kind: node.kind, column: columns.get(node), target, a, b, c };
  });
  const result = new Float64Array(count);
  for (let first = 0; first < count; first += chunk) {
    const rows = Math.min(chunk, count - first);
    for (const { kind, column, target, a, b, c } of steps) {
      if (column)
        for (let k = 0; k < rows; k++)
          target[k] = column.values[(first + k) * column.stride + column.offset];
      else if (kind === 'add') for (let k = 0; k < rows; k++) target[k] = a[k] + b[k];
      else if (kind === 'sub') for (let k = 0; k < rows; k++) target[k] = a[k] - b[k];
      else if (kind === 'mul') for (let k = 0; k < rows; k++) target[k] = a[k] * b[k];
      else if (kind !== 'constant' && kind !== 'variable') {
        const operation: (...operands: number[]) => number = OPERATIONS[kind];
        for (let k = 0; k < rows; k++) target[k] = operation(a[k], b[k], c[k]);
      }
    }
    result.set((registers.get(root) as Float64Array).subarray(0, rows), first);
  }
  return result;
}
