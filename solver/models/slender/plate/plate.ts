import {
  InputError,
  requireChoice,
  requireCount,
  requireKnownKeys,
  requirePositive,
  requireWithin,
} from '../../../errors.ts';
import type { Constants } from '../../../formula/evaluate.ts';
import { total } from '../../../linalg/lists.ts';
import { range } from '../../../linalg/vector.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import { requireBoolean } from '../../../stepping/options.ts';
import { type GivenField, GivenFields, tripleAt, triplesAt } from '../energy/given-fields.ts';
import { checkRepulsion } from '../energy/tangent-point.ts';
import { Relaxation } from '../flow/relaxation.ts';
import { type FlowOptions, flowSettings } from '../flow/settings.ts';
import { type FlowResult, solveFlow } from '../flow/solve.ts';
import type { Sampler, Surface } from './element.ts';
import { kirchhoffElement } from './kirchhoff.ts';
import { PlateLaw, type PlateMaterial } from './law.ts';
import { morleyElement } from './morley.ts';
import { plateContacts, plateModel, type PlateSetup } from './problem.ts';
import { type Glue, seamsOf } from './seams.ts';
import { Triangulation } from './triangulation.ts';

/** A place in space, as formulas of x and y. By default `slopes`, ∂₁y and ∂₂y, are its derivatives. */
export interface PlateShape {
  place: GivenField;
  slopes?: GivenField;
}

export interface PlateOptions extends PlateMaterial {
  /** The discrete Kirchhoff triangle, which is the default, or Morley's. */
  element?: 'kirchhoff' | 'morley';
  /** The default is flat. */
  start?: GivenField | PlateShape;
  /** The weight of the tangent-point energy. With 0, the default, the sheet passes through itself. */
  rho?: number;
  /** Its exponent. The default is 5. */
  q?: number;
  /** What repels the sheet: all of it, which is the default, or only its boundary. */
  potential?: 'domain' | 'boundary';
  /** Refines the mesh `levels` times, and the quadrature where the share `sigma` of the repulsion is. */
  hierarchy?: { levels: number; sigma: number };
  constants?: Constants;
}

export interface PlateSolveOptions extends FlowOptions {
  /** Replaces the plate's own for this solve. With 0, a rough start relaxes first. */
  rho?: number;
}

export interface PlateState extends FlowResult {
  readonly unknowns: number;
  /** The tangent-point energy without its weight; 0 if that is 0. */
  readonly tangentPoint: number;
  /** Of each vertex. */
  readonly places: number[][];
  /** How many triangles cut another. */
  readonly intersections: number;
  /** The least height of a vertex over another triangle; infinite beyond two edges. */
  readonly gap: number;
  /** Where a point of the flat plate has gone. */
  placeAt(place: readonly number[]): number[];
  /** The L² distance to a state on another mesh, by this one's vertices. */
  distanceTo(other: PlateState): number;
}

// prettier-ignore
const KEYS = ['bending', 'mu', 'lambda', 'curvature', 'prestrain', 'element', 'start', 'rho', 'q', 'potential', 'hierarchy', 'constants'];

function nestedGrids(mesh: Mesh, { hierarchy, potential }: PlateOptions): Triangulation[] {
  const grids = [new Triangulation(mesh)];
  if (!hierarchy) return grids;
  requireKnownKeys('hierarchy', hierarchy, ['levels', 'sigma']);
  requireWithin('sigma', requirePositive('sigma', hierarchy.sigma), 0, 1);
  if (potential === 'boundary') throw new InputError("A hierarchy needs the potential 'domain'.");
  if (grids[0].areas.length > mesh.topology.bodyCells.length)
    throw new InputError('A hierarchy needs a mesh of triangles.');
  for (const level of range(requireCount('levels', hierarchy.levels)))
    grids.push(new Triangulation(grids[level].mesh.linear().refine()));
  return grids;
}

export class BendingPlate {
  private readonly options: PlateOptions;
  private readonly grids: Triangulation[];
  private readonly grid: Triangulation;
  private readonly given: GivenFields;
  private readonly law: PlateLaw;
  private readonly loads: Sampler[] = [];
  private readonly supports: { region: string; isClamped: boolean; shape?: Surface }[] = [];
  private readonly relaxation = new Relaxation();
  private seam?: Glue;
  /** From the first solve on. */
  private body?: Pick<PlateSetup, 'seams' | 'element' | 'drawing'> & { values: Float64Array };

  constructor(mesh: Mesh, options: PlateOptions) {
    requireKnownKeys('plate', options, KEYS);
    requireChoice('element', options.element ?? 'kirchhoff', ['kirchhoff', 'morley']);
    requireChoice('potential', options.potential ?? 'domain', ['domain', 'boundary']);
    this.options = options;
    this.grids = nestedGrids(mesh, options);
    this.grid = this.grids[this.grids.length - 1];
    this.given = new GivenFields(2, options.constants);
    this.law = new PlateLaw(options, this.given);
  }

  /** Holds the places and the slopes of a region: as they are, or as a shape says. */
  clamp(region: string, shape?: GivenField | PlateShape): this {
    return this.hold(region, true, shape);
  }

  /** Holds only the places, like a hinge. */
  fix(region: string, place?: GivenField): this {
    return this.hold(region, false, place);
  }

  /** Adds a force per area, which may be a formula of x and y. */
  bodyForce(force: GivenField): this {
    const entries = this.given.read('The body force', force, [3]);
    this.loads.push((places) => this.given.sample('The body force', entries, places));
    return this;
  }

  /** Joins two straight edges to a loop. With an odd number of half twists, it needs `flip`. */
  glue(first: string, second: string, options: { flip?: boolean } = {}): this {
    requireKnownKeys('glue', options, ['flip']);
    if (this.seam || this.body) throw new InputError('A plate is glued once, before it is solved.');
    if (this.isMorley) throw new InputError("Gluing needs the element 'kirchhoff'.");
    this.seam = { first, second, flip: requireBoolean('flip', options.flip ?? false) };
    return this;
  }

  /** Lets the plate relax from where it is. The default step is 0.02 for a bending stiffness of 1. */
  async solve(options: PlateSolveOptions = {}): Promise<PlateState> {
    const { grid, isMorley } = this;
    const hasMomentum = (options?.scheme ?? 'gradient') !== 'gradient';
    const settings = flowSettings(options, {
      size: grid.longestEdge,
      tau: 0.02 / this.law.bending ** (hasMomentum ? 0.5 : 1),
      solvers: isMorley ? ['multipliers'] : undefined,
      keys: ['rho'],
    });
    const { values, ...setup } = this.setUp(options.rho ?? this.options.rho ?? 0);
    const method = isMorley || hasMomentum ? 'plate-accelerated' : 'rod-plate-bending';
    outputs.usesMethod(setup.rho || this.options.rho ? 'plate-self-avoiding' : method);
    const { result } = await solveFlow(this.relaxation, values, settings, (arena) =>
      plateModel(arena, setup),
    );
    const places = triplesAt(values, setup.element.placeDofs);
    const { isCut, gap } = plateContacts(setup, values);
    return {
      ...result,
      unknowns: 3 * (setup.isHeld.length - total(setup.isHeld)),
      tangentPoint: setup.rho > 0 ? result.parts.repulsion / setup.rho : 0,
      places: range(grid.vertexCount).map((vertex) => tripleAt(places, vertex)),
      intersections: total(isCut),
      gap,
      placeAt: (place) => grid.interpolate(places, 3, place),
      distanceTo(other) {
        const squares = grid.lumpedAreas.map((area, vertex) => {
          const theirs = other.placeAt(tripleAt(grid.places, vertex));
          return area * total(theirs.map((value, c) => (value - places[3 * vertex + c]) ** 2));
        });
        return Math.sqrt(total(squares));
      },
    };
  }

  private get isMorley(): boolean {
    return this.options.element === 'morley';
  }

  private hold(region: string, isClamped: boolean, shape?: GivenField | PlateShape): this {
    this.grid.verticesIn(region);
    const surface =
      shape === undefined ? undefined : this.surface(`The shape of '${region}'`, shape);
    this.supports.push({ region, isClamped, shape: surface });
    return this;
  }

  private surface(name: string, shape: GivenField | PlateShape): Surface {
    const { given } = this;
    const own = (
      typeof shape === 'object' && !Array.isArray(shape) ? shape : { place: shape }
    ) as PlateShape;
    requireKnownKeys(name, own, ['place', 'slopes']);
    const place = given.read(name, own.place, [3]);
    const slopes =
      own.slopes === undefined
        ? [0, 1].flatMap((axis) => given.derivative(place, axis))
        : given.read('slopes', own.slopes, [2, 3]);
    return {
      place: (places) => given.sample(name, place, places),
      slopes: (places) => given.sample(`${name}'s slope`, slopes, places),
    };
  }

  private begin(): NonNullable<BendingPlate['body']> {
    const { grid } = this;
    const seams = seamsOf(grid, this.seam);
    const element = this.isMorley ? morleyElement(grid) : kirchhoffElement(grid, seams);
    const start = this.surface('The start', this.options.start ?? '[x, y, 0]');
    const values = element.interpolate(start);
    const places = triplesAt(values, element.placeDofs);
    const apart = start
      .place(grid.places)
      .findIndex((value, k) => Math.abs(value - places[k]) > 1e-6 * grid.diameter);
    if (apart >= 0)
      throw new InputError(
        `The start does not bring the glued edges together at ${grid.describe(Math.floor(apart / 3))}. Check it, and whether the seam needs a flip.`,
      );
    return { seams, element, values, drawing: grid.drawing(places) };
  }

  private setUp(rho: number): PlateSetup & { values: Float64Array } {
    const { grid, law, loads, supports } = this;
    const { q = 5, potential = 'domain', hierarchy } = this.options;
    checkRepulsion(rho, q, 2);
    if (rho > 0 && this.isMorley)
      throw new InputError("Self-avoidance needs the element 'kirchhoff'.");
    if (loads.length > 0 && supports.length === 0)
      throw new InputError('The loads would carry the plate away. Fix or clamp it.');
    const body = (this.body ??= this.begin());
    const { element, values } = body;
    const isHeld = new Uint8Array(values.length / 3);
    for (const { region, isClamped, shape } of supports) {
      const slopes = isClamped ? element.slopeDofs(region) : [];
      if (isClamped && slopes.length === 0)
        throw new InputError(`Morley's element is clamped along edges, and '${region}' has none.`);
      const wanted = shape && element.interpolate(shape);
      for (const dof of [
        ...grid.verticesIn(region).map((vertex) => element.placeDofs[vertex]),
        ...slopes,
      ]) {
        isHeld[dof] = 1;
        if (wanted) values.set(tripleAt(wanted, dof), 3 * dof);
      }
    }
    const isClamped = supports.some((support) => support.isClamped);
    const [coarser, sigma] = [this.grids.slice(0, -1), hierarchy?.sigma ?? 1];
    return { ...body, grid, coarser, law, rho, q, sigma, potential, loads, isHeld, isClamped };
  }
}

/**
 * A sheet that bends without stretching: a single layer, a bilayer, or a prestrained one.
 * @example await plate(mesh, { curvature: 0.8 }).clamp('x0').solve({ scheme: 'restart' })
 */
export const plate = (mesh: Mesh, options: PlateOptions = {}): BendingPlate =>
  new BendingPlate(mesh, options);
