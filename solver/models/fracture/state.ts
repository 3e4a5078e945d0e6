import { interpolateAt } from '../../fem/interpolation.ts';
import type { Field } from '../../fem/space.ts';
import { locate } from '../../mesh/locate.ts';
import type { Solution } from '../../stepping/stage-model.ts';
import type { Body } from '../solid/body.ts';
import { SolidState } from '../solid/state.ts';

/** Where the work has gone. Each entry is for the whole body, and for all time so far. */
export interface Energies {
  /** Of loads and supports, each step with the force at its end. */
  readonly work: number;
  readonly elastic: number;
  readonly kinetic: number;
  /** Of the crack; or in a damage model, the gradient term. */
  readonly crack: number;
  /** By damping, and by the change of z. */
  readonly dissipated: number;
  /** What is left of the start's energy and the work: the scheme damps waves, and a crack may leap. */
  readonly lost: number;
  /** The most by which `lost` has fallen in one step. The energy inequality says that it never does. */
  readonly gained: number;
}

/** A damaged or cracked body at one time. */
export class DamageState extends SolidState {
  readonly energies: Energies;
  private readonly field: Field;
  private readonly integrities: Float64Array;

  /** @internal */
  constructor(body: Body, solution: Solution, energies: Energies) {
    super(body, solution);
    this.energies = energies;
    this.field = body.space.fields[1];
    this.integrities = body.space.valuesOf(this.field, solution.values);
  }

  /** z at a place: 1 where the body is intact, and 0 where it is broken. The damage is 1 − z. */
  integrity(place: readonly number[]): number {
    const { mesh } = this;
    return interpolateAt(mesh, locate(mesh, place), this.field, this.integrities)[0];
  }

  /** z for each node of the mesh. */
  nodalIntegrities(): Float64Array {
    return this.integrities.slice();
  }
}
