/** What a material that remembers tells a solid: its internal variables, and how they evolve. */
import type { LocalSystem } from '../../fem/local-system.ts';
import type { Field } from '../../fem/space.ts';
import type { Scope } from '../../formula/evaluate.ts';
import type { Scalar } from '../../formula/scalar.ts';
import { entryAt, matrix, scalar, type Tensor } from '../../formula/tensor.ts';
import type { SolveOptions, StageModel } from '../../stepping/stage-model.ts';
import type { Body } from './body.ts';

export const VARIABLE_KINDS = ['scalar', 'symmetric', 'tensor'] as const;
export type VariableKind = (typeof VARIABLE_KINDS)[number];

export interface InternalVariable {
  /** In formulas. */
  readonly name: string;
  readonly kind: VariableKind;
  /** Its stored numbers at the start. By default they are 0. */
  readonly initial?: readonly number[];
  /** The name of its field in frames. Without one it is not drawn. */
  readonly label?: string;
  /** Keeps the extrapolation to nodes from showing negative values. */
  readonly isNonNegative?: boolean;
}

/** One implicit step at a point. */
export interface PointStep {
  /** F, or at small strain ∇u, at the end of the step. */
  readonly kinematic: Tensor;
  readonly place: Scope;
  /** The internal variables at the start of the step. */
  readonly old: Scope;
  readonly duration: Scalar;
  /** The internal variables after the last assembly: a good start for a local solve. */
  readonly latest: Scope;
  readonly fields: readonly Field[];
}

export interface Evolution {
  /** The internal variables at the end of the step. */
  readonly next: Scope;
  /** Its residuals must hold where it is not active too: plane stress solves them everywhere. */
  readonly local?: LocalSystem;
  /** For the variables of coupled fields, the flux for each unit of volume. */
  readonly fluxes?: ReadonlyMap<Scalar, Scalar>;
}

export interface Inelasticity {
  readonly variables: readonly InternalVariable[];
  /** Whether each step minimises an energy, so that the tangent is symmetric. */
  readonly isVariational: boolean;
  evolve(step: PointStep): Evolution;
  /** How many more numbers a point keeps after its variables. No formula sees them. */
  readonly spareWidth?: number;
  /** For a law that no formula gives: how a body with it solves a step. One serves all its parts. */
  readonly stepper?: Stepper;
}

export interface Stepper {
  /** For the options that a script leaves out. */
  readonly defaults: Pick<SolveOptions<never>, 'tolerance' | 'maxIterations'>;
  modelFor(body: Body): Pick<StageModel<never>, 'solveStep' | 'advice'>;
}

/** The stored entries of each kind, as rows and columns. */
const ENTRIES: Record<VariableKind, readonly (readonly number[])[]> = {
  scalar: [[]],
  symmetric: ['00', '11', '22', '01', '12', '02'].map((pair) => [...pair].map(Number)),
  tensor: [0, 1, 2].flatMap((i) => [0, 1, 2].map((j) => [i, j])),
};

export const widthOf = (variables: readonly Pick<InternalVariable, 'kind'>[]): number =>
  variables.reduce((sum, { kind }) => sum + ENTRIES[kind].length, 0);

/** The numbers of a variable, in the order in which they are stored. */
export const packed = (kind: VariableKind, value: Tensor): Scalar[] =>
  ENTRIES[kind].map(([i, j]) => (kind === 'scalar' ? value.entries[0] : entryAt(value, i, j)));

export const packedAll = (variables: readonly InternalVariable[], values: Scope): Scalar[] =>
  variables.flatMap(({ name, kind }) => packed(kind, values[name] as Tensor));

/** The variables by name, from their stored numbers. */
export function unpackedAll(
  variables: readonly InternalVariable[],
  numbers: readonly Scalar[],
): Record<string, Tensor> {
  return Object.fromEntries(
    variables.map(({ name, kind }, index) => {
      const own = numbers.slice(widthOf(variables.slice(0, index)));
      const placeOf = (i: number, j: number): number =>
        ENTRIES[kind].findIndex(([row, column]) => row === i && column === j);
      const entry = (i: number, j: number): Scalar =>
        own[placeOf(i, j) >= 0 ? placeOf(i, j) : placeOf(j, i)];
      return [name, kind === 'scalar' ? scalar(own[0]) : matrix(3, 3, entry)];
    }),
  );
}

export const initialNumbers = (variables: readonly InternalVariable[]): number[] =>
  variables.flatMap(({ kind, initial }) => initial ?? ENTRIES[kind].map(() => 0));
