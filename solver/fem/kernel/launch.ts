import { range } from '../../linalg/vector.ts';
import { planChunks, runChunks } from '../../linalg/wasm/chunks.ts';
import type { Arena } from '../../linalg/wasm/heap.ts';
import { prepareThreads, threadsFor } from '../../linalg/wasm/team.ts';
import type { Scalar } from '../../formula/scalar.ts';
import type { Kernel } from './assembly-kernel.ts';
import type { KernelLayout } from './layout.ts';
import { isWorthWritingOut } from './simplex.ts';

/** Long chunks keep their rows of the matrix in the cache, and many chunks keep all threads busy. */
const chunkSizeFor = (itemCount: number): number =>
  128 * Math.max(1, Math.min(8, Math.floor(itemCount / 5000)));

/** The values of time and other parameters of forms. */
export type ParameterValues = ReadonlyMap<Scalar, number>;

export interface LaunchData {
  /** The mesh's points and the fields' values, on the shared heap. */
  points: Float64Array;
  values: Float64Array;
  /** The history after the last step, and the one in the making; on the shared heap too. */
  history: Float64Array;
  latest: Float64Array;
  /** Where each cell's points start in the history. */
  firstPoint: Int32Array;
  /** Each item's mesh nodes, and its indices into the values. */
  nodes: Int32Array;
  indices: Int32Array;
  /** What each item writes to, where items share targets. */
  writes?: { targets: Int32Array; width: number; targetCount: number };
}

export type Launcher = (kernel: Kernel, parameters: ParameterValues, addresses: number[]) => void;

/** Puts a batch on the heap, and returns a function that runs kernels over it on all threads. */
export function prepareLaunch(
  arena: Arena,
  layout: KernelLayout,
  cells: Int32Array,
  data: LaunchData,
): Launcher {
  const [itemCount, { firstPoint }] = [cells.length, data];
  const pointWork = layout.rule.length * (layout.problem.local?.unknowns.length ?? 0) ** 2;
  // A written-out cell takes so little that sharing its memory between cores costs as much.
  const itemWork = isWorthWritingOut(layout, itemCount)
    ? layout.space.dimension ** 4
    : 20 * (layout.table.length + pointWork);
  const threads = threadsFor(itemCount * itemWork);
  prepareThreads(threads);
  const plan = planChunks(arena, itemCount, chunkSizeFor(itemCount), data.writes);
  const parameterArray = arena.float64(layout.problem.parameters.length);
  const common = [
    arena.copyFloat64(layout.table),
    data.points,
    arena.copyInt32(data.nodes),
    arena.copyInt32(data.indices),
    data.values,
    parameterArray,
    arena.copyInt32(layout.usesHistory ? cells.map((cell) => firstPoint[cell]) : []),
    data.history,
    data.latest,
  ].map((array) => array.byteOffset);
  const scratches = new Map<Kernel, number[]>();
  return (kernel, parameters, addresses) => {
    layout.problem.parameters.forEach((key, k) => (parameterArray[k] = parameters.get(key) ?? NaN));
    const scratch =
      scratches.get(kernel) ??
      range(threads).map(() => arena.float64(kernel.scratchBytes / 8).byteOffset);
    scratches.set(kernel, scratch);
    runChunks({ module: kernel.module, plan, scratch, parameters: [...common, ...addresses] });
  };
}
