import { briefPoint } from '../errors.ts';
import {
  type LinearResult,
  LinearSolver,
  type LinearSolverOptions,
} from '../linalg/linear-solver.ts';
import { createMatrix, decouple, entryIndex, type SparseMatrix } from '../linalg/sparse-matrix.ts';
import { norm } from '../linalg/vector.ts';
import { Arena, requireMemory } from '../linalg/wasm/heap.ts';
import {
  type AssemblyTarget,
  type BatchAssembler,
  batchAssembler,
  type Term,
} from './assembler.ts';
import type { ParameterValues } from './kernel/launch.ts';
import type { Numbering } from './numbering.ts';
import type { Space } from './space.ts';

/** Why a state cannot be used, or a step failed. */
export interface Fault {
  readonly text: string;
  /** Says that a formula gave NaN or infinity. */
  readonly isBadNumber?: boolean;
}

const OVERFLOW: Fault = { text: 'the forces are too large to represent' };

/** The matrix, the leanest preconditioner, the points' history, and the vectors of a solve. */
function leastBytes({ history, valueCount }: Space, { pattern, blockSize }: Numbering): number {
  const blocks = pattern.items.length;
  return (8 + 4) * blocks * blockSize ** 2 + 16 * blocks + 16 * history.length + 100 * valueCount;
}

/** The discrete equations of one stage: residual, tangent and linear solves. */
export class Equations {
  /** All fields' values. Change them, then call `evaluate` or `linearize`. */
  readonly values: Float64Array;
  /** What the points remember of the last accepted step. */
  readonly history: Float64Array;
  /** What they would remember of the last evaluation. Copy it to `history` to accept a step. */
  readonly latest: Float64Array;
  /** The residual for each value. At supports these are the reactions. */
  readonly forces: Float64Array;
  /** The residual for each unknown, zero for fixed ones. */
  readonly residual: Float64Array;
  /** Whether the tangent never changes. */
  readonly isLinear: boolean;
  /** @internal Whether it does not change with the unknowns, though it may with given fields. */
  readonly isLinearInSought: boolean;
  parameters: ParameterValues = new Map();
  /** Forces that are added to the residual as they are. */
  nodalForces?: Float64Array;
  /** The norm of the loads in the last evaluation. */
  loadNorm = 0;
  readonly solver: LinearSolver;
  private readonly target: AssemblyTarget;
  private fixed: Int32Array;
  private readonly parts: { term: Term; assemble: BatchAssembler }[];
  private readonly terms: readonly Term[];
  /** The values that have an unknown, and where its diagonal entry lies in the matrix. */
  private readonly sought: Int32Array;
  private readonly diagonal: Int32Array;
  private readonly step: Float64Array;
  private risingDiagonal?: Int32Array;
  private hasTangent = false;
  /** Unknowns that the present tangent keeps still, besides the fixed ones. */
  private locked: Int32Array = new Int32Array();

  constructor(
    space: Space,
    numbering: Numbering,
    terms: readonly Term[],
    fixedUnknowns: Int32Array,
    options: LinearSolverOptions,
  ) {
    const count = numbering.unknownCount.toLocaleString('en');
    requireMemory(leastBytes(space, numbering), `a problem of ${count} unknowns`);
    const arena = new Arena();
    try {
      const symmetric = terms.every(({ form }) => form.symmetric);
      const matrix = createMatrix(arena, numbering.pattern, numbering.blockSize, symmetric);
      this.values = arena.float64(space.valueCount);
      this.forces = arena.float64(space.valueCount);
      this.history = arena.float64(space.history.length);
      this.latest = arena.float64(space.history.length);
      const points = arena.copyFloat64(space.mesh.points);
      this.target = {
        arena,
        space,
        numbering,
        points,
        values: this.values,
        history: this.history,
        latest: this.latest,
        forces: this.forces,
        matrix,
      };
      this.parts = terms.flatMap((term) =>
        term.domain.map((batch) => ({
          term,
          assemble: batchAssembler(this.target, term.form, batch),
        })),
      );
      const [field, other] = space.fields.filter(({ isGiven }) => !isGiven);
      const { blockSize, coordinates } = numbering;
      const isNodal =
        !other && field?.components === blockSize && [1, space.dimension].includes(blockSize);
      this.solver = new LinearSolver(matrix, { isNodal, ...options, coordinates });
    } catch (error) {
      arena.dispose();
      throw error;
    }
    const { unknownOf } = numbering;
    this.sought = unknownOf.map((_, k) => k).filter((k) => unknownOf[k] >= 0);
    this.diagonal = this.sought.map((k) => entryIndex(this.matrix, unknownOf[k], unknownOf[k]));
    this.step = new Float64Array(numbering.unknownCount);
    this.residual = new Float64Array(numbering.unknownCount);
    this.isLinear = terms.every(({ form }) => form.linear);
    this.isLinearInSought = terms.every(({ form }) => form.linearInSought);
    this.terms = terms;
    this.fixed = fixedUnknowns;
  }

  /** The tangent, as the last `linearize` left it. */
  get matrix(): SparseMatrix {
    return this.target.matrix;
  }

  /** @internal Of an array laid out like `values`, the part that solves change. Given fields may lie before and after it. */
  soughtPart(array: Float64Array): Float64Array {
    return array.subarray(this.sought[0], (this.sought.at(-1) ?? -1) + 1);
  }

  /** Computes the residual. Returns what is wrong with the state, if anything is. */
  evaluate(): Fault | undefined {
    return this.assemble(false);
  }

  /** Computes the residual and the tangent. */
  linearize(): Fault | undefined {
    if (this.isLinear && this.hasTangent) return this.assemble(false);
    const { matrix } = this.target;
    matrix.values.fill(0);
    this.solver.invalidate();
    const fault =
      this.assemble(true) ?? (this.hasFiniteDiagonal() ? undefined : this.findBadNumber(true));
    decouple(matrix, this.fixed);
    this.hasTangent = !fault;
    this.locked = new Int32Array();
    return fault;
  }

  /** Keeps some unknowns exactly still in the solves with this tangent, as active bounds do. */
  lock(unknowns: Int32Array): void {
    if (unknowns.length === 0) return;
    decouple(this.matrix, unknowns);
    this.solver.invalidate();
    this.locked = unknowns;
    this.hasTangent = false;
  }

  /** Solves tangent · x = rightSide, and writes x for each value to `change`. */
  solve(rightSide: Float64Array, change: Float64Array, tolerance: number): LinearResult {
    const { step: x, sought } = this;
    const result = this.solver.solve(rightSide, x, tolerance);
    const { unknownOf } = this.target.numbering;
    // An old preconditioner may still couple them to the rest.
    for (const still of [this.fixed, this.locked]) for (const unknown of still) x[unknown] = 0;
    change.fill(0);
    for (let i = 0; i < sought.length; i++) change[sought[i]] = x[unknownOf[sought[i]]];
    return result;
  }

  /** Runs an action in which some more values are fixed, as one half of a staggered step. */
  holding<Result>(indices: Int32Array, action: () => Result): Result {
    const { fixed } = this;
    const { unknownOf } = this.target.numbering;
    const held = indices.map((index) => unknownOf[index]).filter((unknown) => unknown >= 0);
    this.fixed = Int32Array.from(new Set([...fixed, ...held]));
    this.hasTangent = false;
    try {
      return action();
    } finally {
      this.fixed = fixed;
      this.hasTangent = false;
    }
  }

  /** The residual that rounding the values, each of at least the given size, would cause. */
  roundOff(size: number): number {
    const { matrix, values, sought, diagonal } = this;
    let sum = 0;
    for (let i = 0; i < sought.length; i++)
      sum += (matrix.values[diagonal[i]] * (size + Math.abs(values[sought[i]]))) ** 2;
    return Number.EPSILON * Math.sqrt(sum);
  }

  dispose(): void {
    this.solver.dispose();
    this.target.arena.dispose();
  }

  private assemble(withTangent: boolean): Fault | undefined {
    const { forces, residual, sought } = this;
    if (this.nodalForces) forces.set(this.nodalForces);
    else forces.fill(0);
    for (const term of this.terms) term.refresh?.(this, this.latest);
    const isLoaded = this.nodalForces || this.terms.some(({ isLoad }) => isLoad);
    for (const isLoad of [true, false]) {
      if (!isLoad) this.loadNorm = isLoaded ? norm(forces) : 0;
      for (const { term, assemble } of this.parts) {
        const found = Boolean(term.isLoad) === isLoad && assemble(this.parameters, withTangent);
        if (!found) continue;
        // What a failed evaluation left behind is no start for the next.
        this.latest.set(this.history);
        const trouble = found.isInadmissible
          ? (term.inadmissible ?? 'is inverted or crushed')
          : 'has a point whose material equations found no solution';
        return { text: `${this.target.space.mesh.describeCell(found.cell)} ${trouble}` };
      }
    }
    if (!Number.isFinite(norm(this.soughtPart(forces)))) {
      const fault = this.findBadNumber(false) ?? OVERFLOW;
      this.latest.set(this.history);
      return fault;
    }
    const { unknownOf } = this.target.numbering;
    residual.fill(0);
    for (let i = 0; i < sought.length; i++) residual[unknownOf[sought[i]]] += forces[sought[i]];
    for (const unknown of this.fixed) residual[unknown] = 0;
    return undefined;
  }

  private hasFiniteDiagonal(): boolean {
    const { values } = this.matrix;
    const places = (this.risingDiagonal ??= this.diagonal.toSorted());
    let zero = 0;
    for (let i = 0; i < places.length; i++) zero += 0 * values[places[i]];
    return zero === 0;
  }

  /** Names the term that makes the residual or the tangent NaN, by assembling one at a time. */
  private findBadNumber(inTangent: boolean): Fault | undefined {
    const { matrix, numbering } = this.target;
    const { unknownOf } = numbering;
    const array = inTangent ? matrix.values : this.forces;
    const places = inTangent ? this.diagonal : this.sought;
    const badIndex = (): number => {
      for (let i = 0; i < places.length; i++)
        if (!Number.isFinite(array[places[i]])) return this.sought[i];
      return -1;
    };
    if (badIndex() < 0) return undefined;
    for (const { term, assemble } of this.parts) {
      array.fill(0);
      assemble(this.parameters, inTangent);
      const index = badIndex();
      if (index < 0) continue;
      const row = Math.floor(unknownOf[index] / numbering.blockSize);
      const place = briefPoint(
        numbering.coordinates.subarray(3 * row, 3 * row + this.target.space.dimension),
      );
      const quantity = inTangent ? 'a stiffness' : 'a force';
      return {
        text: `${term.label} gives ${quantity} that is NaN or infinite near ${place}`,
        isBadNumber: true,
      };
    }
    return OVERFLOW;
  }
}
