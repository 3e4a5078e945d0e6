import { InputError } from '../../../errors.ts';
import { range } from '../../../linalg/vector.ts';
import type { Solution } from '../../../stepping/staged-problem.ts';
import type { Vector } from '../../solid/deformed-state.ts';
import { SolidState } from '../../solid/state.ts';
import type { ContactBody } from './body.ts';
import { describeInterface, type Interface, joins } from './interfaces.ts';
import { type Moment, NUMBERS, type SettledPair, unpackPairs } from './moment.ts';
import type { Status } from './status.ts';

export interface NodePair {
  /** In the deformed body. */
  readonly place: Vector;
  readonly status: Status;
  readonly gap: number;
  readonly area: number;
  readonly pressure: number;
  /** The shear stress on the second surface, and how far that slipped in the last step. */
  readonly shear: Vector;
  readonly slip: Vector;
}

export interface InterfaceState {
  /** The force on the second surface. In axisymmetry, x is the sum of the radial forces. */
  readonly force: Vector;
  /** The area of the closed pairs, and the mean pressure on it. */
  readonly area: number;
  readonly meanPressure: number;
  readonly pairs: readonly NodePair[];
}

const toVector = ([x, y, z = 0]: readonly number[], factor = 1): Vector => ({
  x: factor * x,
  y: factor * y,
  z: factor * z,
});

/** Bodies in contact at one time. Places are those in the undeformed bodies. */
export class ContactState extends SolidState {
  /** How often the mesh has changed so far. */
  readonly remeshings: number;
  /** Of the last step: its iterations in all, and the passes over the pairs' statuses. */
  readonly iterations: number;
  readonly passes: number;
  /** @internal */
  readonly pairs: readonly SettledPair[];
  /** @internal */
  readonly places: Float64Array;
  private readonly interfaces: readonly Interface[];

  /** @internal */
  constructor(
    body: ContactBody,
    solution: Solution,
    moment: Moment,
    interfaces: readonly Interface[],
  ) {
    super(body, solution);
    this.remeshings = moment.numbers[NUMBERS.remeshings];
    this.iterations = moment.numbers[NUMBERS.iterations];
    this.passes = moment.numbers[NUMBERS.passes];
    this.pairs = unpackPairs(moment.pairs, body.mesh.dimension);
    this.places = body.placesAt(solution.values);
    this.interfaces = interfaces;
  }

  /**
   * What two surfaces do to each other.
   * @example state.between('ring', 'die').meanPressure
   */
  between(first: string, second: string): InterfaceState {
    const index = this.interfaces.findIndex((own) => joins(own, first, second));
    if (index < 0) {
      const known = this.interfaces.map(describeInterface).join('; ') || 'none';
      throw new InputError(`No contact joins '${first}' and '${second}'. There are: ${known}.`);
    }
    const sign = this.interfaces[index].slave === second ? 1 : -1;
    const own = this.pairs.filter((pair) => pair.index === index);
    const total = (part: (pair: SettledPair) => number): number =>
      own.reduce((sum, pair) => sum + (pair.status === 'open' ? 0 : part(pair)), 0);
    const force = range(this.mesh.dimension).map((c) =>
      total(({ normal, normalForce, shearForce }) => normalForce * normal[c] + shearForce[c]),
    );
    const area = total((pair) => pair.area);
    return {
      force: toVector(force, sign),
      area,
      meanPressure: area && total((pair) => pair.normalForce) / area,
      pairs: own.map((pair) => ({
        place: toVector([...this.places.subarray(3 * pair.slave, 3 * pair.slave + 3)]),
        status: pair.status,
        gap: pair.gap,
        area: pair.area,
        pressure: pair.normalForce / pair.area,
        shear: toVector(pair.shearForce, sign / pair.area),
        slip: toVector(pair.slip, sign),
      })),
    };
  }
}
