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

/** A body with a field called integrity: 1 where it is intact, and 0 where it is broken. */
export class DegradedState extends SolidState {
  /** At a place. The damage is 1 less this. */
  integrity(place: readonly number[]): number {
    return this.fieldAt(this.integrityIndex, place)[0];
  }

  /** For each node of the mesh. */
  nodalIntegrities(): Float64Array {
    const { space } = this.body;
    return space.valuesOf(space.fields[this.integrityIndex], this.solution.values).slice();
  }

  private get integrityIndex(): number {
    return this.body.space.fields.findIndex(({ name }) => name === 'integrity');
  }
}

/** A damaged or cracked body at one time. */
export class DamageState extends DegradedState {
  readonly energies: Energies;

  /** @internal */
  constructor(body: Body, solution: Solution, energies: Energies) {
    super(body, solution);
    this.energies = energies;
  }
}
