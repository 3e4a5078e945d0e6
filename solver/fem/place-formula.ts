import { InputError, requireFinite } from '../errors.ts';
import { compilePointFunction } from '../formula/compile.ts';
import { type Constants, constantScope, evaluate, type Scope } from '../formula/evaluate.ts';
import { constant, dependsOn, type Scalar, variable, ZERO } from '../formula/scalar.ts';
import { asScalar, scalar, vector } from '../formula/tensor.ts';
import type { Space } from './space.ts';

/** A number, or a formula of the undeformed place `x`, `y`, `z` and the time `t`. */
export type Value = number | string;

/** Values at fixed places, as time goes on. */
export interface TimedValues {
  readonly expression: Scalar;
  readonly dependsOnTime: boolean;
  at(time: number): Float64Array;
}

/** Reads formulas of place and time on a space. */
export class PlaceFormulas {
  readonly time = variable();
  readonly scope: Scope;
  private readonly space: Space;

  constructor(space: Space, constants: Constants = {}) {
    this.space = space;
    const [x, y, z = ZERO] = space.position;
    const own = { x: scalar(x), y: scalar(y), z: scalar(z), t: scalar(this.time) };
    this.scope = { X: vector(space.position), ...withConstants(own, constants) };
  }

  /** The scope on a boundary, where `N` is the undeformed outward normal. */
  get boundaryScope(): Scope {
    return { N: vector(this.space.normal), ...this.scope };
  }

  scalar(name: string, value: Value, scope = this.scope): Scalar {
    return typeof value === 'string'
      ? asScalar(evaluate(value, scope, []))
      : constant(requireFinite(name, value));
  }

  atNodes(expression: Scalar, nodes: Int32Array): TimedValues {
    const { position, mesh, dimension } = this.space;
    const compiled = compilePointFunction([...position, this.time], [expression]);
    const rows = new Float64Array(nodes.length * (dimension + 1));
    nodes.forEach((node, k) => rows.set(mesh.point(node).slice(0, dimension), k * (dimension + 1)));
    return {
      expression,
      dependsOnTime: dependsOn([expression], [this.time]),
      at(time) {
        for (let k = dimension; k < rows.length; k += dimension + 1) rows[k] = time;
        return compiled(rows);
      },
    };
  }
}

/** Adds a user's constants to a scope, and refuses any that would hide one of its names. */
export function withConstants(scope: Scope, constants: Constants): Scope {
  const taken = Object.keys(constants).find((name) => Object.hasOwn(scope, name));
  if (taken)
    throw new InputError(`A constant cannot be called '${taken}': formulas use that name already.`);
  return { ...scope, ...constantScope(constants) };
}
