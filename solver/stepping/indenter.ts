/** Frictionless contact with a rigid sphere or circle, by a penalty on the overlap. */
import {
  brief,
  briefPoint,
  InputError,
  listNames,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../errors.ts';
import type { Term } from '../fem/assembler.ts';
import { type Domain, regionDomain } from '../fem/domain.ts';
import type { Fault } from '../fem/equations.ts';
import { energyForm } from '../fem/form.ts';
import { Sampler, type Snapshot } from '../fem/sampler.ts';
import type { Space } from '../fem/space.ts';
import { compilePointFunction } from '../formula/compile.ts';
import { gradient } from '../formula/differentiate.ts';
import * as S from '../formula/scalar.ts';
import type { Scalar } from '../formula/scalar.ts';
import { findLocation } from '../mesh/locate.ts';
import type { Overlay } from '../run/events.ts';
import { outputs } from '../run/outputs.ts';

export interface IndenterOptions {
  /** Of a sphere; in a plane body, of a cylinder along z. */
  radius: number;
  /** Where its centre lies before it moves. */
  centre: readonly number[];
  /** Pressure for each unit of overlap. By default, 10 times the stiffness over the smallest face. */
  penalty?: number;
  /** Labels its curve, so that those of several bodies can share the chart. */
  name?: string;
}

/** What an indenter does to a body at one time. */
export interface Contact {
  /** The indenter's displacement, and its length. */
  readonly displacement: { x: number; y: number; z: number };
  readonly depth: number;
  /** The force on the body, and its length. */
  readonly force: { x: number; y: number; z: number };
  readonly load: number;
  /** The undeformed area that touches. */
  readonly area: number;
  /** The largest overlap, which a greater penalty reduces. */
  readonly overlap: number;
}

/** The body that an indenter presses on. Its space's first field is the displacement. */
export interface IndentedBody {
  readonly space: Space;
  /** Turns an integral over the mesh into one over the body. */
  readonly weight: Scalar;
  /** A typical elastic modulus. */
  readonly stiffness?: number;
  readonly isRevolved: boolean;
}

const PENALTY_FACTOR = 10;
/** In radii. A surface that got past the centre would be pushed out on the wrong side. */
const LONGEST_MOVE = 0.5;

function smallestFace(space: Space, domain: Domain): number {
  let least = Infinity;
  new Sampler(space, domain, { parameters: [], accuracy: 'mass' }, []).forEachBatch(
    { values: new Float64Array(), parameters: new Map() },
    ({ data, rule }) => {
      for (let first = 0; first < data.length; first += rule.length)
        least = Math.min(
          least,
          rule.reduce((measure, _, k) => measure + data[first + k], 0),
        );
    },
  );
  return least ** (1 / (space.dimension - 1));
}

function readCentre({ space, isRevolved }: IndentedBody, given: readonly number[]): number[] {
  if (!Array.isArray(given) || given.length !== space.dimension)
    throw new InputError(`The centre of an indenter needs ${space.dimension} numbers.`);
  const centre = given.map((entry) => requireFinite('The centre of an indenter', entry));
  if (isRevolved && centre[0] !== 0)
    throw new InputError(
      `In axisymmetry an indenter lies on the axis, but its centre is ${briefPoint(centre)}.`,
    );
  if (findLocation(space.mesh, centre, space.mesh.topology.bodyCells))
    throw new InputError(
      `The centre of an indenter, ${briefPoint(centre)}, lies in the body. It belongs at least one radius away.`,
    );
  return centre;
}

/** One component of the displacement, given the time and the share of the stage that has passed. */
type Path = (time: number, share: number) => number;

export class Indenter {
  readonly region: string;
  readonly term: Term;
  private readonly body: IndentedBody;
  private readonly name: string;
  private readonly radius: number;
  private readonly centre: readonly number[];
  /** The variables of its displacement. */
  private readonly shift: readonly Scalar[];
  private readonly sampler: Sampler;
  /** Its displacement at the start of the stage. */
  private reached: number[];
  private paths: (Path | undefined)[] = [];
  private readonly ramps = new Set<Path>();

  constructor(body: IndentedBody, region: string, options: IndenterOptions) {
    requireKnownKeys('indenter', options, ['radius', 'centre', 'penalty', 'name']);
    const { space, weight, stiffness } = body;
    this.body = body;
    this.region = region;
    this.name = String(options.name ?? 'Load');
    this.radius = requirePositive('The radius of an indenter', options.radius);
    this.centre = readCentre(body, options.centre);
    this.shift = this.centre.map(() => S.variable());
    this.reached = this.centre.map(() => 0);
    const domain = regionDomain(space.mesh, region, {
      dimensions: [space.dimension - 1],
      purpose: 'An indenter',
      needsNormal: true,
    });
    const penalty = requirePositive(
      "The indenter's penalty",
      options.penalty ?? (stiffness && (PENALTY_FACTOR * stiffness) / smallestFace(space, domain)),
    );

    const arms = this.centre.map((centre, axis) =>
      S.add(
        S.sub(space.position[axis], S.constant(centre)),
        S.sub(space.fields[0].value[axis], this.shift[axis]),
      ),
    );
    const distance = S.apply('sqrt', S.sum(arms.map((arm) => S.mul(arm, arm))));
    const overlap = S.max(S.ZERO, S.sub(S.constant(this.radius), distance));
    const energy = S.times(penalty / 2, S.mul(weight, S.mul(overlap, overlap)));
    const problem = { parameters: this.shift, accuracy: 'fine' } as const;
    const admissible = S.sub(distance, S.constant(0.9 * (1 - LONGEST_MOVE) * this.radius));
    const form = energyForm(space, energy, { ...problem, admissible });
    const inadmissible = 'lies deep inside the indenter';
    this.term = { label: `the indenter on '${region}'`, domain, form, inadmissible };
    this.sampler = new Sampler(space, domain, problem, [
      overlap,
      S.mul(weight, S.less(S.ZERO, overlap)),
      ...gradient(energy, this.shift),
    ]);
  }

  /** Sets the components that are given. One that does not mention `time` is reached linearly. */
  move(displacement: readonly (Scalar | undefined)[], time: Scalar): void {
    const { space, isRevolved } = this.body;
    displacement.forEach((target, axis) => {
      if (!target) return;
      if (S.dependsOn([target], space.position))
        throw new InputError('An indenter is rigid: its displacement may depend on t alone.');
      if (isRevolved && axis === 0 && target !== S.ZERO)
        throw new InputError('In axisymmetry an indenter can move along y alone.');
      const compiled = compilePointFunction([time], [target]);
      const valueAt = (at: number): number =>
        requireFinite(`At t = ${brief(at)}, the indenter's ${'xyz'[axis]}`, compiled([at])[0]);
      const ramp: Path = (at, share) => (1 - share) * this.reached[axis] + share * valueAt(at);
      this.ramps.add(ramp);
      this.paths[axis] = S.dependsOn([target], [time]) ? valueAt : ramp;
    });
  }

  /** The values of its variables at a time, when a share of the stage has passed. */
  parametersAt(time: number, share: number): [Scalar, number][] {
    return this.shift.map((key, k) => [key, this.paths[k]?.(time, share) ?? this.reached[k]]);
  }

  /** Refuses a step that could carry it through the surface unnoticed. */
  checkMove(
    ...ends: [before: Snapshot['parameters'], after: Snapshot['parameters']]
  ): Fault | undefined {
    const [before, after] = ends.map((own) => this.shift.map((key) => own.get(key) ?? 0));
    const distance = Math.hypot(...after.map((value, k) => value - before[k]));
    if (distance <= LONGEST_MOVE * this.radius) return undefined;
    return { text: `the indenter on '${this.region}' moves by more than half its radius` };
  }

  /** Ends a stage. The next one goes on from where the indenter is then. */
  finish(time: number, share: number): void {
    this.reached = this.parametersAt(time, share).map(([, value]) => value);
    this.paths = this.paths.map((path) => (path && this.ramps.has(path) ? undefined : path));
    this.ramps.clear();
  }

  overlay({ parameters }: Pick<Snapshot, 'parameters'>): Overlay {
    const centre = this.centre.map((start, k) => start + (parameters.get(this.shift[k]) ?? 0));
    return { shape: 'sphere', centre, radius: this.radius };
  }

  contact(snapshot: Snapshot): Contact {
    // Before its first step an indenter has no parameters yet.
    const shift = this.shift.map((key) => snapshot.parameters.get(key) ?? 0);
    const parameters = new Map(this.shift.map((key, k) => [key, shift[k]]));
    const totals = [0, 0, 0, 0];
    let overlap = 0;
    const width = 1 + this.sampler.outputCount;
    this.sampler.forEachBatch({ ...snapshot, parameters }, ({ data }) => {
      for (let row = 0; row < data.length; row += width) {
        overlap = Math.max(overlap, data[row + 1]);
        for (let k = 2; k < width; k++) totals[k - 2] += data[row] * data[row + k];
      }
    });
    const [area, ...force] = totals;
    // Around the axis, radial forces cancel.
    if (this.body.isRevolved) force[0] = 0;
    const toVector = ([x, y, z = 0]: number[]): Contact['force'] => ({ x, y, z });
    const [depth, load] = [Math.hypot(...shift), Math.hypot(...force)];
    return { displacement: toVector(shift), depth, force: toVector(force), load, area, overlap };
  }

  /** Adds a point to its chart of load against depth. */
  record(snapshot: Snapshot): void {
    const { depth, load } = this.contact(snapshot);
    const labels = { chart: `Indenter on ${this.region}`, xLabel: 'Depth', yLabel: 'Load' };
    outputs.emit({ type: 'curve', ...labels, series: this.name, x: [depth], y: [load] });
  }
}

/** The indenter on a region, or the only one. */
export function findIndenter(indenters: readonly Indenter[], region?: string): Indenter {
  if (indenters.length === 0) throw new InputError('There is no indenter. Add one with indenter.');
  const found = indenters.filter((own) => region === undefined || own.region === region);
  if (found.length === 1) return found[0];
  const regions = listNames(indenters.map((own) => own.region));
  throw new InputError(`Name the region of an indenter. These have one: ${regions}.`);
}
