/** Supports, loads and temperatures, kept as the script's calls so that a new mesh gets them too. */
import { briefPoint, InputError } from '../../../errors.ts';
import { CellIndex } from '../../../mesh/cell-index.ts';
import { findLocation } from '../../../mesh/locate.ts';
import { diagonalOf } from '../../../mesh/mesh-data.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { basisOf } from '../../../mesh/shape-functions.ts';
import type { Conditions } from '../../../stepping/conditions.ts';
import { LoadedBody } from '../../solid/loaded-body.ts';
import {
  type Heating,
  heatingOf,
  type Temperature,
  type TemperatureState,
} from '../../solid/temperature.ts';
import type { ContactBody } from './body.ts';

export type Order = (loading: Loading) => unknown;

/** Nodes that remeshing has made may lie this share of the body's size outside its first outline. */
const LARGEST_MISS = 0.02;

/** For each node of `to`, nodes of `from` and their weights. */
function weightsOf(from: Mesh, to: Mesh): (readonly [number, number])[][] {
  const index = new CellIndex(from.points, from.topology);
  const margin = LARGEST_MISS * diagonalOf(from.boundingBox);
  const all: (readonly [number, number])[][] = Array.from({ length: to.nodeCount }, () => []);
  for (const node of to.bodyNodes()) {
    const place = to.point(node).slice(0, to.dimension);
    const location = findLocation(from, place, index.around([place], 1e-6 * margin));
    if (location) {
      const nodes = from.topology.nodesOf(location.cell);
      const basis = basisOf(from.topology.reference(location.cell).type);
      all[node] = basis.values(location.reference).map((weight, k) => [nodes[k], weight]);
      continue;
    }
    const distance = (other: number): number =>
      Math.hypot(...place.map((value, c) => value - from.points[3 * other + c]));
    const near = index.around([place], margin).flatMap((cell) => [...from.topology.nodesOf(cell)]);
    if (near.length === 0)
      throw new InputError(
        `The mesh of the temperature does not cover the place ${briefPoint(place)}.`,
      );
    all[node] = [[near.reduce((a, b) => (distance(b) < distance(a) ? b : a)), 1]];
  }
  return all;
}

/** States of conduction on any mesh of the undeformed bodies, seen on this one. */
function onMesh(given: Temperature, mesh: Mesh): Temperature {
  if (typeof given !== 'object') return given;
  const known = new Map<Mesh, (readonly [number, number])[][]>();
  const carried = (state: TemperatureState): TemperatureState => {
    if (typeof state?.nodalTemperatures !== 'function' || state.mesh?.dimension !== mesh.dimension)
      throw new InputError(
        `The temperature must be a number, a formula, or states of conduction on a ${mesh.dimension}D mesh.`,
      );
    const weights = known.get(state.mesh) ?? weightsOf(state.mesh, mesh);
    known.set(state.mesh, weights);
    const nodalTemperatures = (): Float64Array => {
      const values = state.nodalTemperatures();
      return Float64Array.from(weights, (own) =>
        own.reduce((sum, [node, weight]) => sum + weight * values[node], 0),
      );
    };
    return { time: state.time, mesh, nodalTemperatures };
  };
  return Array.isArray(given) ? given.map(carried) : carried(given as TemperatureState);
}

/** The conditions on one mesh. */
export class Loading extends LoadedBody<ContactBody> {
  declare readonly body: ContactBody;
  heating?: Heating;
  private orderCount = 0;

  constructor(body: ContactBody, orders: readonly Order[] = []) {
    super(body);
    this.follow(orders);
  }

  get conditions(): Conditions {
    return this.problem.conditions;
  }

  /** Carries out those of the orders that it has not yet. */
  follow(orders: readonly Order[]): void {
    for (; this.orderCount < orders.length; this.orderCount++) orders[this.orderCount](this);
  }

  temperature(given: Temperature): void {
    const { mesh, formulas } = this.body;
    this.heating = heatingOf(onMesh(given, mesh), mesh, formulas);
  }

  async preview(until: number): Promise<void> {
    await this.problem.preview({ until });
  }

  /** The values that supports hold. */
  get held(): Set<number> {
    return new Set(this.conditions.supports.flatMap(({ indices }) => [...indices]));
  }
}
