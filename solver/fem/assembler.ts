import { ONE, ZERO } from '../formula/scalar.ts';
import { entryIndex, type SparseMatrix } from '../linalg/sparse-matrix.ts';
import type { Arena } from '../linalg/wasm/heap.ts';
import { type Batch, type Domain, gatherIndices } from './domain.ts';
import type { Form } from './form.ts';
import {
  compileAssemblyKernel,
  INADMISSIBLE,
  type Kernel,
  positionsPerItem,
} from './kernel/assembly-kernel.ts';
import { type ParameterValues, prepareLaunch } from './kernel/launch.ts';
import { type KernelLayout, layOutKernel } from './kernel/layout.ts';
import { compileSimplexKernel } from './kernel/simplex-assembly.ts';
import { isWorthWritingOut } from './kernel/simplex.ts';
import type { Numbering } from './numbering.ts';
import type { Snapshot } from './sampler.ts';
import type { Field, Space } from './space.ts';

/** A form on a domain: one term of the equations. */
export interface Term {
  /** What it is, for messages: "the pressure on 'top'". */
  readonly label: string;
  readonly domain: Domain;
  readonly form: Form;
  /** Says that it drives the body, so that its size is a measure for the residual. */
  readonly isLoad?: boolean;
  /** What is wrong with a cell where the form is not admissible. By default it is inverted. */
  readonly inadmissible?: string;
  /** Fills numbers of the latest history that no formula gives, before each assembly. */
  refresh?(snapshot: Required<Snapshot>, latest: Float64Array): void;
}

/** The arrays on the shared heap that assembly reads and adds to. */
export interface AssemblyTarget {
  readonly arena: Arena;
  readonly space: Space;
  readonly numbering: Numbering;
  readonly points: Float64Array;
  readonly values: Float64Array;
  readonly history: Float64Array;
  readonly latest: Float64Array;
  /** The residual for each value, fixed ones included. */
  readonly forces: Float64Array;
  readonly matrix: SparseMatrix;
}

/** Adds one batch's share. Returns a cell that is inadmissible, or has a point without a solution. */
export type BatchAssembler = (
  parameters: ParameterValues,
  withTangent: boolean,
) => { cell: number; isInadmissible: boolean } | undefined;

function matrixPositions(
  { arena, matrix }: AssemblyTarget,
  layout: KernelLayout,
  unknowns: Int32Array,
): Int32Array {
  const n = layout.soughtCount;
  const positions = arena.int32((unknowns.length / n) * positionsPerItem(layout));
  const { blockSize, pattern, values } = matrix;
  for (let first = 0, filled = 0; first < unknowns.length; first += n) {
    for (let a = first; a < first + n; a++) {
      const row = unknowns[a];
      positions[filled++] =
        8 * (blockSize > 1 ? blockSize : pattern.start[row + 1] - pattern.start[row]);
    }
    for (let a = first; a < first + n; a++) {
      for (let b = first; b < first + n; b++)
        positions[filled++] = values.byteOffset + 8 * entryIndex(matrix, unknowns[a], unknowns[b]);
    }
  }
  return positions;
}

interface Compiled {
  readonly layout: KernelLayout;
  readonly compile: typeof compileAssemblyKernel;
  residual?: Kernel;
  tangent?: Kernel;
}

/** Kernels outlive a stage and even a mesh, for as long as their form does. */
const compiledForms = new WeakMap<Form, Map<string, Compiled>>();

function compiledFor(space: Space, form: Form, { type, cells }: Batch): Compiled {
  const byType = compiledForms.get(form) ?? new Map<string, Compiled>();
  const known = byType.get(type);
  if (known) return known;
  const expressions = [...form.flux, form.admissible ?? ONE, ...[...(form.updates ?? [])].flat()];
  const layout = layOutKernel(space, type, form, expressions, form.slots);
  const isWrittenOut = isWorthWritingOut(layout, cells.length);
  const compiled = { layout, compile: isWrittenOut ? compileSimplexKernel : compileAssemblyKernel };
  compiledForms.set(form, byType.set(type, compiled));
  return compiled;
}

/** A batch of whole cells in the order of a field's unknowns, so that assembly walks through the matrix. */
function inMatrixOrder({ space, numbering }: AssemblyTarget, field: Field, batch: Batch): Batch {
  if (batch.localNodes) return batch;
  const { start } = space.mesh.topology.nodes;
  const { offset, components, connectivity } = field;
  const count = batch.cells.length;
  const keys = Float64Array.from(
    batch.cells,
    (cell, item) =>
      numbering.unknownOf[offset + components * connectivity[start[cell]]] * count + item,
  ).sort();
  return { ...batch, cells: Int32Array.from(keys, (key) => batch.cells[key % count]) };
}

export function batchAssembler(target: AssemblyTarget, form: Form, given: Batch): BatchAssembler {
  if (form.slots.length === 0) return () => undefined;
  const { arena, space, numbering, points, values, history, latest, forces } = target;
  const compiled = compiledFor(space, form, given);
  const { layout, compile } = compiled;
  // The form's and the layout's own fields may be those of an earlier mesh.
  const fields = layout.fields.map(({ field }) => space.fields[layout.space.fields.indexOf(field)]);
  const sought = fields.filter(({ isGiven }) => !isGiven);
  const batch = inMatrixOrder(target, sought[0], given);
  const indices = gatherIndices(space, batch, fields);
  const unknowns = gatherIndices(space, batch, sought).map((index) => numbering.unknownOf[index]);
  const launch = prepareLaunch(arena, layout, batch.cells, {
    history,
    latest,
    firstPoint: space.history.firstPoint,
    points,
    values,
    nodes: gatherIndices(space, batch),
    indices,
    writes: { targets: unknowns, width: layout.soughtCount, targetCount: numbering.unknownCount },
  });
  const faults = arena.float64(batch.cells.length);
  const hasTangent = form.tangent.some((row) => row.some((entry) => entry !== ZERO));
  const positions = hasTangent ? matrixPositions(target, layout, unknowns).byteOffset : 0;
  return (parameters, withTangent) => {
    const kernel =
      withTangent && hasTangent
        ? (compiled.tangent ??= compile(layout, form, true))
        : (compiled.residual ??= compile(layout, form, false));
    launch(kernel, parameters, [forces.byteOffset, faults.byteOffset, positions]);
    if (!form.admissible && !form.local) return undefined;
    let worst = 0;
    for (let item = 1; item < faults.length; item++) if (faults[item] > faults[worst]) worst = item;
    return faults[worst] > 0
      ? { cell: batch.cells[worst], isInadmissible: faults[worst] === INADMISSIBLE }
      : undefined;
  };
}
