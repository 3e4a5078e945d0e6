import { cellDomain, type Domain, regionCells } from '../../fem/domain.ts';
import { interpolateAt } from '../../fem/interpolation.ts';
import type { Value } from '../../fem/place-formula.ts';
import { range } from '../../linalg/vector.ts';
import { locate } from '../../mesh/locate.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import { type Contact, findIndenter } from '../../stepping/indenter.ts';
import type { Solution } from '../../stepping/staged-problem.ts';
import type { DeformableBody } from './loaded-body.ts';

/** In 2D, z is 0. */
export interface Vector {
  x: number;
  y: number;
  z: number;
}

export const toVector = ([x, y, z = 0]: ArrayLike<number> & Iterable<number>): Vector => ({
  x,
  y,
  z,
});

/** Those of some cells that lie in a region, or all of them. */
export function domainWithin(mesh: Mesh, cells: Int32Array, region?: string): Domain {
  if (region === undefined) return cellDomain(mesh, cells);
  const request = { dimensions: [mesh.dimension], purpose: 'An integral' };
  const wanted = new Set(regionCells(mesh, region, request));
  return cellDomain(
    mesh,
    cells.filter((cell) => wanted.has(cell)),
  );
}

/** What every deforming body can say at one time. Places are those in the undeformed body. */
export abstract class DeformedState<Body extends DeformableBody> {
  /** @internal */
  readonly body: Body;
  /** @internal */
  readonly solution: Solution;

  /** @internal */
  constructor(body: Body, solution: Solution) {
    this.body = body;
    this.solution = solution;
  }

  get time(): number {
    return this.solution.time;
  }

  get mesh(): Mesh {
    return this.body.mesh;
  }

  /** Two or three components for each node of the mesh in turn. */
  nodalDisplacements(): Float64Array {
    const { space } = this.body;
    return space.valuesOf(space.fields[0], this.solution.values).slice();
  }

  /** @example state.displacement([2000, 0, 300]).z */
  displacement(place: readonly number[]): Vector {
    return toVector(this.fieldAt(0, place));
  }

  /** The force that a region's supports, or its periodic ties, exert on the body. */
  reaction(region: string): Vector {
    const total = [0, 0, 0];
    this.forEachReaction(region, (_, force) => force.forEach((entry, c) => (total[c] += entry)));
    return toVector(total);
  }

  /** What the indenter does. Where there are several, `region` says which one is meant. */
  contact(region?: string): Contact {
    return findIndenter(this.solution.indenters, region).contact(this.solution);
  }

  abstract integrate(integrand: Value, region?: string): number;

  /**
   * The mean of a formula over the undeformed body, or over a region. It takes what `integrate` does.
   * @example state.mean('sigma.xx')
   */
  mean(integrand: Value, region?: string): number {
    return this.integrate(integrand, region) / this.integrate(1, region);
  }

  /** One of the space's fields at a place. */
  protected fieldAt(index: number, place: readonly number[]): number[] {
    const { mesh, space } = this.body;
    const field = space.fields[index];
    return interpolateAt(
      mesh,
      locate(mesh, place),
      field,
      space.valuesOf(field, this.solution.values),
    );
  }

  /** A support that holds some directions only does not take its neighbours' other reactions. */
  protected forEachReaction(region: string, visit: (node: number, force: number[]) => void): void {
    const { supports, forces } = this.solution;
    const [{ name, components }] = this.body.space.fields;
    const held = supports
      .filter((support) => support.region === region && support.field.name === name)
      .map(({ component }) => component);
    const counts = (c: number): boolean =>
      c < components && (held.length === 0 || held.includes(c));
    for (const node of this.mesh.nodesIn(region)) {
      visit(
        node,
        range(3).map((c) => (counts(c) ? forces[node * components + c] : 0)),
      );
    }
  }
}
