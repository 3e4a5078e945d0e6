/** Which components of the mean deformation are prescribed, and which follow from a mean stress. */
import { InputError, requireChoice, requireFinite, requireKnownKeys } from '../../../errors.ts';
import type { Value } from '../../../fem/place-formula.ts';
import { formula } from '../../../formula/formula.ts';
import {
  determinantOf,
  IDENTITY,
  type Matrix,
  multiplied,
  transposed,
} from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { AXES } from '../../../run/frame-fields.ts';
import type { Axis } from './shapes.ts';

export type Component = `${Axis}${Axis}`;
/** A 3×3 tensor's entries, row by row. */
export const COMPONENTS = AXES.flatMap((i) => AXES.map((j): Component => `${i}${j}`));

type Values = Partial<Record<Component, Value>>;

/** Each value is a number or a formula of `t`. */
export interface CellLoad {
  /** Components of the mean deformation gradient F, such as `{ xx: 1.01, yz: 0.1 }`. */
  deformation?: Values;
  /** Components of the mean Cauchy stress. */
  stress?: Values;
  /** Components of the mean first Piola-Kirchhoff stress P, in place of `stress`. */
  nominalStress?: Values;
  /** What is not named keeps the value of F = I, which is the default, or is free of stress. */
  others?: 'clamped' | 'free';
}

interface Condition {
  /** Entries of the tensor. The two of a shear stress move together, so the cell does not turn. */
  readonly entries: readonly number[];
  readonly value: number | ((time: number) => number);
}

export interface Control {
  readonly held: readonly Condition[];
  readonly loaded: readonly Condition[];
  readonly isCauchy: boolean;
}

const mirrorOf = (entry: number): number => 3 * (entry % 3) + Math.floor(entry / 3);

/** σ = P Fᵀ / J, which holds for the means of a cell in equilibrium too. */
export const cauchyStress = (P: Matrix, F: Matrix): Matrix =>
  multiplied(P, transposed(F)).map((row) => row.map((entry) => entry / determinantOf(F)));

export const meanOver = (entries: readonly number[], tensor: Matrix): number =>
  entries.reduce((sum, entry) => sum + tensor.flat()[entry], 0) / entries.length;

function readValue(name: string, value: Value): Condition['value'] {
  if (typeof value !== 'string') return requireFinite(name, value);
  const compiled = formula(value, { inputs: { t: [] } });
  if (compiled({ t: 0 }).length !== 1) throw new InputError(`${name} must be a scalar formula.`);
  return (t) => requireFinite(`${name} at t = ${t}`, compiled({ t })[0]);
}

export function readControl(load: CellLoad): Control {
  requireKnownKeys('load', load, ['deformation', 'stress', 'nominalStress', 'others']);
  if (load.stress && load.nominalStress)
    throw new InputError('A load takes stress or nominalStress, but not both.');
  const isFree = requireChoice('others', load.others ?? 'clamped', ['clamped', 'free']) === 'free';
  const isCauchy = load.stress !== undefined;
  const stressName = isCauchy ? 'stress' : 'nominalStress';
  const [deformations, stresses] = (['deformation', stressName] as const).map((key) => {
    requireKnownKeys(key, load[key] ?? {}, COMPONENTS);
    return COMPONENTS.map((name) => load[key]?.[name]);
  });
  const [held, loaded]: Condition[][] = [[], []];
  for (const entry of range(9)) {
    const [name, mirror] = [COMPONENTS[entry], mirrorOf(entry)];
    const [own, other] = [stresses[entry], stresses[mirror]];
    if (own !== undefined && deformations[entry] !== undefined)
      throw new InputError(`The load gives both deformation.${name} and ${stressName}.${name}.`);
    if (own !== undefined && other !== undefined && own !== other)
      throw new InputError(
        `${stressName}.${name} and .${COMPONENTS[mirror]} differ, which would turn the cell. Give only one.`,
      );
    const isPair = [entry, mirror].every((k) => deformations[k] === undefined);
    const stressCount = [own, other].filter((value) => value !== undefined).length;
    // One nominal shear stress leaves its mirror image to the reaction.
    if (isPair && (stressCount === 0 ? isFree : isCauchy || stressCount === 2)) {
      const value = readValue(`${stressName}.${name}`, own ?? other ?? 0);
      if (entry <= mirror) loaded.push({ entries: [...new Set([entry, mirror])], value });
    } else if (own !== undefined) {
      loaded.push({ entries: [entry], value: readValue(`${stressName}.${name}`, own) });
    } else {
      const value = readValue(`deformation.${name}`, deformations[entry] ?? IDENTITY.flat()[entry]);
      held.push({ entries: [entry], value });
    }
  }
  return { held, loaded, isCauchy };
}

/** The conditions at one time. */
export interface Targets {
  readonly held: readonly number[];
  readonly loaded: readonly number[];
}

/** A number is reached by `share` of the way from its value in the start's F and P. */
export function targetsAt(
  { held, loaded, isCauchy }: Control,
  time: number,
  share: number,
  { F, P }: { F: Matrix; P: Matrix },
): Targets {
  const reached = (conditions: readonly Condition[], start: Matrix): number[] =>
    conditions.map(({ entries, value }) =>
      typeof value === 'number'
        ? share * value + (1 - share) * meanOver(entries, start)
        : value(time),
    );
  return { held: reached(held, F), loaded: reached(loaded, isCauchy ? cauchyStress(P, F) : P) };
}
