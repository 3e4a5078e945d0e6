/** The edges of a body, divided into the segments that triangles must keep. */
import { range } from '../../linalg/vector.ts';
import { requireCellCount } from '../../mesh/mesh-data.ts';
import { OUTSIDE } from '../arrangement.ts';
import type { Body, BodyEdge } from '../body.ts';
import { nearestOn, part, polylineOf, tangent } from '../curves.ts';
import { boxOf, DEGREE, distance, GeometryError, minus, plus, type Point, turn } from '../plane.ts';
import { MOST_TRIANGLES, type SizeField } from './sizes.ts';

const SHARP = 59.9 * DEGREE;

export interface Segment {
  readonly edge: number;
  readonly from: number;
  to: number;
  readonly start: number;
  end: number;
  /** The segment across a periodic link, which splits along with this one. */
  partner?: Segment;
  /** The half-edge that runs along it, once there are triangles. */
  half: number;
}

/** Replaces each edge of an image by a shifted copy of its source. Returns (source, image) numbers. */
function matchEdges(
  edges: BodyEdge[],
  names: readonly [string, string],
  tolerance: number,
): number[][] {
  const [sources, images] = names.map((name) =>
    range(edges.length).filter((k) => edges[k].names.includes(name)),
  );
  const [from, to] = [sources, images].map((own) =>
    boxOf(own.flatMap((k) => [0, 1].map((t) => edges[k].curve.at(t)))),
  );
  const shift: Point = [to[0] - from[0], to[1] - from[1]];
  const refuse = (k: number): GeometryError =>
    new GeometryError(
      `The periodic edges '${names[0]}' and '${names[1]}' do not match`,
      edges[k].curve.at(0.5),
      'One must be a translation of the other, with its corners.',
    );
  const pairs = sources.map((source) => {
    const { pieces, at } = edges[source].curve;
    const curve = { pieces, at: (t: number): Point => plus(at(t), shift) };
    const isNear = (k: number, t: number, own: number): boolean =>
      distance(edges[k].curve.at(own), curve.at(t)) <= 2 * tolerance;
    const runs = (k: number, start: number): boolean =>
      isNear(k, 0, start) && isNear(k, 1, 1 - start);
    const image = images.find(
      (k) =>
        k !== source &&
        (runs(k, 0) || runs(k, 1)) &&
        isNear(k, 0.5, nearestOn(edges[k].curve, curve.at(0.5))),
    );
    if (image === undefined) throw refuse(source);
    const { ends, sides } = edges[image];
    edges[image] = {
      ...edges[image],
      ...(runs(image, 0) ? {} : { ends: [ends[1], ends[0]], sides: [sides[1], sides[0]] }),
      curve,
    };
    return [source, image];
  });
  const lonely = images.find((k) => !pairs.some((pair) => pair[1] === k));
  if (lonely !== undefined) throw refuse(lonely);
  return pairs;
}

/** The t of an edge's nodes, at equal steps of the integral of ds / size. */
function divide({ curve }: BodyEdge, sizeAt: (t: number) => number, smallest: number): number[] {
  const [steps, sums] = [[0], [0]];
  const reach = (end: number, endSize: number, startSize: number): void => {
    const start = steps[steps.length - 1];
    const length = distance(curve.at(start), curve.at(end));
    const size = Math.max(smallest, sizeAt((start + end) / 2));
    if (length > Math.min(size, startSize, endSize) / 2 && length > smallest) {
      reach((start + end) / 2, size, startSize);
      reach(end, endSize, size);
    } else {
      steps.push(end);
      sums.push(sums[sums.length - 1] + length / size);
      requireCellCount(steps.length, MOST_TRIANGLES);
    }
  };
  const coarse = polylineOf(curve).steps;
  coarse.slice(1).forEach((end, k) => reach(end, sizeAt(end), sizeAt(coarse[k])));
  const total = sums[sums.length - 1];
  const count = Math.max(1, Math.ceil(total - 0.2));
  let k = 1;
  return range(count + 1).map((node) => {
    if (node === count) return 1;
    const target = (total * node) / count;
    while (sums[k] < target) k++;
    return (
      steps[k - 1] + ((steps[k] - steps[k - 1]) * (target - sums[k - 1])) / (sums[k] - sums[k - 1])
    );
  });
}

export class Boundary {
  /** The x and y of each node. The body's vertices come first. */
  readonly coordinates: number[];
  readonly segments: Segment[] = [];
  readonly edges: BodyEdge[];
  /** For each periodic pair of names, its pairs of edges (source, image). */
  readonly links: number[][][];
  /** The edges through each node that lies on any. */
  private readonly edgesAt = new Map<number, number[]>();
  private readonly sharpCorners = new Map<string, { vertex: number; angle: number }>();
  private readonly sharpVertices = new Set<number>();
  private readonly smallest: number;

  constructor(body: Body, sizes: SizeField, periodic: readonly (readonly [string, string])[]) {
    this.coordinates = body.vertices.flat();
    this.smallest = body.tolerance / 10;
    const edges = (this.edges = [...body.edges]);
    this.links = periodic.map((names) => matchEdges(edges, names, body.tolerance));
    const pairs = this.links.flat();
    const paired = new Set<number>();
    for (const edge of pairs.flat()) {
      if (paired.has(edge))
        throw new GeometryError('An edge is in two periodic pairs', edges[edge].curve.at(0.5));
      paired.add(edge);
    }
    for (const group of [
      ...pairs,
      ...range(edges.length)
        .filter((k) => !paired.has(k))
        .map((k) => [k]),
    ]) {
      const own = Math.min(...group.map((k) => sizes.alongEdge(edges[k])));
      const steps = divide(
        edges[group[0]],
        (t) => Math.min(own, ...group.map((k) => sizes.at(edges[k].curve.at(t)))),
        body.tolerance,
      );
      const [sources, images] = group.map((edge) => this.lay(edge, steps));
      images?.forEach((image, k) => ([image.partner, sources[k].partner] = [sources[k], image]));
    }
    body.vertices.forEach((_, vertex) => this.noteSharpCorners(vertex));
  }

  place(node: number): Point {
    return [this.coordinates[2 * node], this.coordinates[2 * node + 1]];
  }

  pointOn({ edge }: Segment, t: number): Point {
    return this.edges[edge].curve.at(t);
  }

  /**
   * The t at which to split a segment, unless it is too short. Next to a sharp corner, nodes go on
   * circles whose radii are powers of two (Ruppert 1995), so that the two legs stop splitting each other.
   */
  splitPoint(segment: Segment): number | undefined {
    const { from, to, start, end, partner = segment } = segment;
    const length = distance(this.place(from), this.place(to));
    if (length < this.smallest) return undefined;
    const [atStart, atEnd] = [
      [from, partner.from],
      [to, partner.to],
    ].map((nodes) => nodes.some((node) => this.sharpVertices.has(node)));
    const share = atStart === atEnd ? 0.5 : 2 ** Math.round(Math.log2(length / 2)) / length;
    return start + (end - start) * (atEnd ? 1 - share : share);
  }

  /** Ends a segment at a new node, and returns the rest of it. */
  split(segment: Segment, t: number): Segment {
    const node = this.addNode(segment.edge, t);
    const rest = { ...segment, from: node, start: t, partner: undefined };
    [segment.to, segment.end] = [node, t];
    this.segments.push(rest);
    return rest;
  }

  /** Whether two nodes face each other across a corner so sharp that refining would never end. */
  spanSharpCorner(a: number, b: number, leastAngle: number): boolean {
    return (this.edgesAt.get(a) ?? []).some((one) =>
      (this.edgesAt.get(b) ?? []).some((other) => {
        const corner = this.sharpCorners.get(`${one} ${other}`);
        if (!corner || corner.vertex === a || corner.vertex === b) return false;
        const [near, far] = [a, b].map((node) =>
          distance(this.place(node), this.place(corner.vertex)),
        );
        return corner.angle < leastAngle || Math.abs(near - far) < 0.02 * far;
      }),
    );
  }

  private addNode(edge: number, t: number): number {
    const node = this.coordinates.push(...this.edges[edge].curve.at(t)) / 2 - 1;
    this.edgesAt.set(node, [edge]);
    return node;
  }

  private lay(edge: number, steps: number[]): Segment[] {
    const { ends } = this.edges[edge];
    for (const vertex of ends)
      this.edgesAt.set(vertex, [...(this.edgesAt.get(vertex) ?? []), edge]);
    const nodes = [ends[0], ...steps.slice(1, -1).map((t) => this.addNode(edge, t)), ends[1]];
    const laid = steps.slice(1).map((end, k) => ({
      edge,
      from: nodes[k],
      to: nodes[k + 1],
      start: steps[k],
      end,
      half: -1,
    }));
    for (const segment of laid) this.segments.push(segment);
    return laid;
  }

  private noteSharpCorners(vertex: number): void {
    const legs = (this.edgesAt.get(vertex) ?? []).map((edge) => {
      const { curve, ends, sides } = this.edges[edge];
      const end = ends.indexOf(vertex);
      const away = part(curve, end, 1 - end);
      return {
        edge,
        along: tangent(away, 0),
        chord: minus(away.at(0.05), away.at(0)),
        left: sides[end],
      };
    });
    for (const one of legs) {
      for (const other of legs) {
        const angle = Math.abs(turn(one.along, other.along));
        if (one === other || angle > SHARP) continue;
        this.sharpVertices.add(vertex);
        if (one.left === OUTSIDE || turn(one.chord, other.chord) < 0) continue;
        for (const key of [`${one.edge} ${other.edge}`, `${other.edge} ${one.edge}`])
          this.sharpCorners.set(key, { vertex, angle });
      }
    }
  }
}
