/** A mesh as the editor draws and picks it. Vertices are the mesh's own nodes. */
import type { MeshData } from '../../../main/api/contract.ts';
import { CELLS, regionName, type Topology } from '../../../main/api/shared/cells.ts';
import { distanceToSegment, type Pick, triangleAt } from '../../viewer/picking.ts';
import { placementOf } from '../../viewer/placement.ts';
import { type Face, normalOf, type Surface, surfaceOf } from '../../viewer/surface.ts';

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
  readonly surface: Surface;
  readonly topology: Topology;
  readonly places: Float32Array;
  readonly sides: readonly Face[];
  /** The surface's triangles and lines, by node. */
  readonly triangles: Int32Array;
  readonly edges: Int32Array;
  readonly outline: Int32Array;
  private knownSides?: Map<string, number>;

  constructor(mesh: MeshData) {
    this.mesh = mesh;
    const surface = (this.surface = surfaceOf(mesh));
    const topology = (this.topology = surface.topology);
    this.places = placementOf(mesh).place(surface.vertexOf.map((_, node) => node));
    [this.triangles, this.edges, this.outline] = [
      surface.triangles,
      surface.edges,
      surface.outline,
    ].map((list) => list.map((vertex) => surface.nodes[vertex]));
    this.sides =
      topology.dimension === 3
        ? surface.faces
        : topology.exteriorFacets().map((facet) => ({
            ...facet,
            type: topology.reference(facet.cell).facets[facet.side].type,
            nodes: topology.facetNodes(facet),
          }));
  }

  /** The CAD faces, each with its sides. */
  get cadFaces(): [string, number[]][] {
    return this.mesh.regions
      .filter((region) => region.derived && region.dimension === 2 && this.topology.dimension === 3)
      .map((region) => [regionName(region), this.sidesAt(region.cells)]);
  }

  /** The outer sides that coincide with some cells of one dimension less. */
  sidesAt(cells: Int32Array): number[] {
    const known = (this.knownSides ??= new Map(
      this.sides.map(({ nodes }, k) => [keyOf(nodes), k]),
    ));
    return Array.from(cells).flatMap((cell) => known.get(keyOf(this.topology.nodesOf(cell))) ?? []);
  }

  pick(pick: Pick, rule: PickRule): number[] {
    const pixels = pick.project(this.places);
    return pick.isBox ? this.inBox(pixels, pick, rule.target) : this.atClick(pixels, pick.to, rule);
  }

  /** A box reaches through the body. */
  private inBox(pixels: Float64Array, { from, to }: Pick, target: Target): number[] {
    const holds = (node: number): boolean =>
      [0, 1].every(
        (axis) =>
          (pixels[3 * node + axis] - from[axis]) * (pixels[3 * node + axis] - to[axis]) <= 0,
      );
    const cells = Array.from(this.topology.bodyCells);
    if (target === 'sides')
      return [...this.sides.keys()].filter((side) => this.sides[side].nodes.every(holds));
    if (target === 'cells') return cells.filter((cell) => this.topology.nodesOf(cell).every(holds));
    return [
      ...new Set(cells.flatMap((cell) => Array.from(this.topology.nodesOf(cell)).filter(holds))),
    ];
  }

  private atClick(
    pixels: Float64Array,
    pixel: readonly number[],
    { target, spread, degrees }: PickRule,
  ): number[] {
    const { surface, sides, topology } = this;
    const hit = triangleAt(pixels, this.triangles, pixel);
    const face = hit && surface.faceOfTriangle[hit.triangle];
    const closest = (
      candidates: Iterable<number>,
      gap: (item: number) => number,
      reach: number,
    ): number | undefined =>
      [...candidates].reduce<number | undefined>(
        (best, item) => (gap(item) < (best === undefined ? reach : gap(best)) ? item : best),
        undefined,
      );
    if (target === 'nodes' && spread === 'none') {
      const gap = (node: number): number => distanceToSegment(pixels, node, node, pixel);
      const node =
        face === undefined
          ? closest(surface.nodes, gap, REACH)
          : closest(surface.faces[face].nodes, gap, Infinity);
      return node === undefined ? [] : [node];
    }
    const usesEdges =
      topology.dimension < 3 && (target === 'sides' || (target === 'nodes' && surface.isFlat));
    const items = usesEdges ? sides : surface.faces;
    const first = usesEdges
      ? closest(
          sides.keys(),
          (side) => distanceToSegment(pixels, sides[side].nodes[0], sides[side].nodes[1], pixel),
          REACH,
        )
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
            chosen.flatMap((item) => (target === 'cells' ? [items[item].cell] : items[item].nodes)),
          ),
        ];
  }

  /** All that can be reached from one face or edge without a bend of more than some degrees. */
  private smoothPatch(items: readonly Face[], first: number, degrees: number): number[] {
    const { points } = this.mesh;
    const directionOf = (item: Face): number[] => {
      if (CELLS[item.type].dimension === 2) return normalOf(points, item);
      const along = [0, 1, 2].map(
        (axis) => points[3 * item.nodes[1] + axis] - points[3 * item.nodes[0] + axis],
      );
      return along.map((value) => value / Math.hypot(...along));
    };
    const jointsOf = ({ type, nodes }: Face): string[] =>
      CELLS[type].facets.map((joint) => keyOf(joint.nodes.map((k) => nodes[k])));
    const atJoint = new Map<string, number[]>();
    items.forEach((item, k) =>
      jointsOf(item).forEach((joint) => atJoint.get(joint)?.push(k) ?? atJoint.set(joint, [k])),
    );
    const reached = new Set([first]);
    for (const item of reached) {
      const own = directionOf(items[item]);
      for (const other of jointsOf(items[item]).flatMap((joint) => atJoint.get(joint) ?? [])) {
        const cosine = directionOf(items[other]).reduce(
          (sum, value, axis) => sum + value * own[axis],
          0,
        );
        if (cosine >= Math.cos((degrees * Math.PI) / 180) - 1e-9) reached.add(other);
      }
    }
    return [...reached];
  }
}
