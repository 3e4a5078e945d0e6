/** A mesh as the editor draws and picks it. */
import type { MeshData } from '../../../main/api/contract.ts';
import { CELLS, type Facet, regionName, Topology } from '../../../main/api/shared/cells.ts';
import {
  type Body,
  directionOf,
  distanceToSegment,
  faceAt,
  type Pick,
  triangleAt,
} from '../../../main/api/shared/post.ts';
import { bodyOfMesh, placesOf } from '../../viewer/plain-layers.ts';

/** Sides are the outer faces of a solid, or the outer edges of a sheet. */
export type Target = 'nodes' | 'sides' | 'cells';

export interface PickRule {
  target: Target;
  spread: 'none' | 'angle' | 'face';
  degrees: number;
}

const REACH = 12;

const keyOf = (nodes: ArrayLike<number>): string => Int32Array.from(nodes).sort().join();

export class MeshModel {
  readonly mesh: MeshData;
  readonly points: Float64Array;
  /** Of all cells, named faces and edges included. */
  readonly topology: Topology;
  readonly body: Body;
  /** Of the body's skin, and of the nodes. */
  readonly places: Float32Array;
  readonly nodePlaces: Float32Array;
  readonly sides: readonly Facet[];
  /** The CAD faces, each with its sides. */
  readonly cadFaces: [string, number[]][];
  /** What the skin shows: the sides of a solid, or the cells of a sheet. */
  private readonly faces: readonly Facet[];

  constructor(mesh: MeshData) {
    const body = (this.body = bodyOfMesh(mesh));
    const topology = (this.topology = new Topology(mesh.blocks, mesh.points.length / 3));
    [this.mesh, this.points] = [mesh, mesh.points];
    [this.places, this.nodePlaces] = [placesOf(body), body.placement.scale(mesh.points)];
    this.faces = body.skin.faces.cells.map((cell, k) => ({
      cell: topology.bodyCells[cell],
      side: body.skin.faces.sides[k],
    }));
    this.sides = topology.dimension === 3 ? this.faces : topology.exteriorFacets();
    const regions = mesh.regions.filter(
      ({ derived, dimension }) => derived && dimension === 2 && topology.dimension === 3,
    );
    const known = new Map(
      (regions.length > 0 ? this.sides : []).map((side, k) => [keyOf(this.nodesOf(side)), k]),
    );
    this.cadFaces = regions.map((region) => [
      regionName(region),
      Array.from(region.cells).flatMap((cell) => known.get(keyOf(topology.nodesOf(cell))) ?? []),
    ]);
  }

  nodesOf(facet: Facet): number[] {
    return Array.from(faceAt(this.topology, facet).nodes);
  }

  pick(pick: Pick, rule: PickRule): number[] {
    return pick.isBox ? this.inBox(pick, rule.target) : this.atClick(pick, rule);
  }

  /** A box reaches through the body. */
  private inBox({ from, to, project }: Pick, target: Target): number[] {
    const pixels = project(this.nodePlaces);
    const holds = (node: number): boolean =>
      [0, 1].every(
        (axis) =>
          (pixels[3 * node + axis] - from[axis]) * (pixels[3 * node + axis] - to[axis]) <= 0,
      );
    if (target === 'sides')
      return [...this.sides.keys()].filter((side) => this.nodesOf(this.sides[side]).every(holds));
    if (target === 'cells')
      return Array.from(this.topology.bodyCells).filter((cell) =>
        this.topology.nodesOf(cell).every(holds),
      );
    return [...this.body.isUsed.keys()].filter((node) => this.body.isUsed[node] && holds(node));
  }

  private atClick({ to: pixel, project }: Pick, { target, spread, degrees }: PickRule): number[] {
    const { body, sides, faces } = this;
    const [hit, pixels] = [
      triangleAt(project(this.places), body.skin.triangles, pixel),
      project(this.nodePlaces),
    ];
    const face = hit && body.skin.faceOf[hit.triangle];
    const closest = (
      candidates: Iterable<number>,
      endsOf: (item: number) => number[],
      reach: number,
    ): number | undefined => {
      let found: number | undefined;
      for (const item of candidates) {
        const [a, b = a] = endsOf(item);
        const gap = distanceToSegment(pixels, a, b, pixel);
        if (gap < reach) [found, reach] = [item, gap];
      }
      return found;
    };
    if (target === 'nodes' && spread === 'none') {
      const node =
        face === undefined
          ? closest(body.topology.nodes.items, (own) => [own], REACH)
          : closest(this.nodesOf(faces[face]), (own) => [own], Infinity);
      return node === undefined ? [] : [node];
    }
    const usesEdges =
      body.topology.dimension < 3 && (target === 'sides' || (target === 'nodes' && body.isFlat));
    const items = usesEdges ? sides : faces;
    const first = usesEdges
      ? closest(sides.keys(), (side) => this.nodesOf(sides[side]), REACH)
      : face;
    if (first === undefined) return [];
    const whole =
      spread === 'face' ? this.cadFaces.find(([, own]) => own.includes(first))?.[1] : undefined;
    const chosen =
      whole ?? (spread === 'angle' ? this.smoothPatch(items, first, degrees) : [first]);
    return target === 'sides'
      ? chosen
      : [
          ...new Set(
            chosen.flatMap((item) =>
              target === 'cells' ? [items[item].cell] : this.nodesOf(items[item]),
            ),
          ),
        ];
  }

  /** All that can be reached from one face or edge without a bend of more than some degrees. */
  private smoothPatch(items: readonly Facet[], first: number, degrees: number): number[] {
    const jointsOf = (item: Facet): string[] => {
      const { type, nodes } = faceAt(this.topology, item);
      return CELLS[type].facets.map((joint) => keyOf(joint.nodes.map((k) => nodes[k])));
    };
    const atJoint = new Map<string, number[]>();
    items.forEach((item, k) =>
      jointsOf(item).forEach((joint) => atJoint.get(joint)?.push(k) ?? atJoint.set(joint, [k])),
    );
    const reached = new Set([first]);
    for (const item of reached) {
      const own = directionOf(this, items[item]);
      for (const other of jointsOf(items[item]).flatMap((joint) => atJoint.get(joint) ?? [])) {
        const cosine = directionOf(this, items[other]).reduce(
          (sum, value, axis) => sum + value * own[axis],
          0,
        );
        if (cosine >= Math.cos((degrees * Math.PI) / 180) - 1e-9) reached.add(other);
      }
    }
    return [...reached];
  }
}
