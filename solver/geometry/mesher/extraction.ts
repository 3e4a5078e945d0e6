/** Turns a triangulation into cells and regions. */
import { range } from '../../linalg/vector.ts';
import type { CellBlock } from '../../mesh/cell-types.ts';
import { compact } from '../../mesh/editing.ts';
import type { MeshData, Region } from '../../mesh/mesh-data.ts';
import { cellQuality } from '../../mesh/quality.ts';
import { OUTSIDE } from '../arrangement.ts';
import type { Body } from '../body.ts';
import { type Curve, part } from '../curves.ts';
import { next, previous, triangleOf, type Triangulation } from './triangulation.ts';

const LEAST_QUAD_QUALITY = 0.5;
/** Smoothing cannot mend a corner between two edges of the boundary, and curving flattens it. */
const LEAST_CORNER_QUALITY = 0.9;

/** Gives each fan of triangles beside a slit a node of its own. A tip has only one fan. */
function openSlits({
  boundary,
  corners,
  twins,
  segmentAt,
  areas,
  coordinates,
}: Triangulation): void {
  const isWall = (half: number): boolean => {
    const segment = segmentAt[half];
    return (
      segment !== undefined &&
      (boundary.edges[segment.edge].isSlit || areas[triangleOf(twins[half])] === OUTSIDE)
    );
  };
  const onSlits = new Set(
    boundary.segments
      .filter(({ edge }) => boundary.edges[edge].isSlit)
      .flatMap(({ from, to }) => [from, to]),
  );
  const used = new Set<number>();
  for (const first of boundary.segments.flatMap(({ half }) => [half, twins[half]])) {
    const node = corners[first];
    if (!onSlits.has(node) || areas[triangleOf(first)] === OUTSIDE || !isWall(first)) continue;
    const own = used.has(node) ? coordinates.push(...boundary.place(node)) / 2 - 1 : node;
    used.add(node);
    for (let half = first; ; half = twins[previous(half)]) {
      corners[half] = own;
      if (isWall(previous(half))) break;
    }
  }
}

/** Joins neighbours into quads, the squarest first. Returns the half-edges between them. */
function pairTriangles(mesh: Triangulation, points: Float64Array): number[] {
  const { twins, segmentAt, areas } = mesh;
  const bridgesBoundary = (half: number): boolean =>
    [half, twins[half]].some((own) => segmentAt[next(own)] && segmentAt[previous(twins[own])]);
  const candidates = range(twins.length)
    .filter((half) => half < twins[half] && !segmentAt[half] && areas[triangleOf(half)] !== OUTSIDE)
    .map((half) => ({ half, quality: cellQuality(points, 'quad', quadAround(mesh, half)) }))
    .filter(
      ({ half, quality }) =>
        quality > (bridgesBoundary(half) ? LEAST_CORNER_QUALITY : LEAST_QUAD_QUALITY),
    );
  const choices = Map.groupBy(
    candidates.flatMap(({ half }) => [half, twins[half]]),
    triangleOf,
  );
  const taken = new Set<number>();
  const diagonals: number[] = [];
  const open = (triangle: number): number[] =>
    (choices.get(triangle) ?? []).filter((half) => !taken.has(triangleOf(twins[half])));
  // Rounding lets nearly equal quads go in the mesh's own order, which keeps their rows together.
  candidates.sort((a, b) => Math.round(10 * b.quality) - Math.round(10 * a.quality));
  for (const candidate of candidates) {
    const pending = [candidate.half];
    for (const half of pending) {
      const pair = [triangleOf(half), triangleOf(twins[half])];
      if (pair.some((triangle) => taken.has(triangle))) continue;
      diagonals.push(half);
      for (const triangle of pair) taken.add(triangle);
      // A neighbour with one choice left takes it now, or it would stay alone.
      for (const side of pair.flatMap(open)) {
        const left = open(triangleOf(twins[side]));
        if (left.length === 1) pending.push(left[0]);
      }
    }
  }
  return diagonals;
}

function quadAround({ corners, twins }: Triangulation, half: number): number[] {
  return [
    corners[half],
    corners[previous(twins[half])],
    corners[next(half)],
    corners[previous(half)],
  ];
}

/** The mesh has the blocks quad, triangle, line and vertex. `curves` has one entry for each line. */
export function extract(
  mesh: Triangulation,
  body: Body,
  wantsQuads: boolean,
): { data: MeshData; curves: Curve[] } {
  openSlits(mesh);
  const { boundary, corners, twins, areas, coordinates } = mesh;
  const points = new Float64Array(1.5 * coordinates.length);
  coordinates.forEach((value, k) => (points[k + (k >> 1)] = value));
  const diagonals = wantsQuads ? pairTriangles(mesh, points) : [];
  const paired = new Set(diagonals.flatMap((half) => [triangleOf(half), triangleOf(twins[half])]));
  const triangles = range(areas.length).filter(
    (triangle) => areas[triangle] !== OUTSIDE && !paired.has(triangle),
  );
  const lines = boundary.segments.flatMap(({ half, edge, start, end }) => {
    const { curve, names, isSlit } = boundary.edges[edge];
    const sides = [
      { half, curve: part(curve, start, end), names },
      { half: twins[half], curve: part(curve, end, start), names },
    ].filter((side) => areas[triangleOf(side.half)] !== OUTSIDE);
    return isSlit ? sides : sides.slice(0, 1);
  });
  const named = body.points.filter(({ vertex }) => vertex !== undefined);
  const blocks: CellBlock[] = [
    { type: 'quad', nodes: Int32Array.from(diagonals.flatMap((half) => quadAround(mesh, half))) },
    {
      type: 'triangle',
      nodes: new Int32Array(3 * triangles.length).map(
        (_, k) => corners[3 * triangles[triangleOf(k)] + (k % 3)],
      ),
    },
    {
      type: 'line',
      nodes: Int32Array.from(lines.flatMap(({ half }) => [corners[half], corners[next(half)]])),
      auxiliary: true,
    },
    { type: 'vertex', nodes: Int32Array.from(named, ({ vertex }) => vertex ?? 0), auxiliary: true },
  ];

  const members = [0, 1, 2].map(() => new Map<string, number[]>());
  let cell = 0;
  const enter = (dimension: number, names: readonly (string | undefined)[]): void => {
    for (const name of names) {
      if (name === undefined) continue;
      if (!members[dimension].get(name)?.push(cell)) members[dimension].set(name, [cell]);
    }
    cell++;
  };
  const namesBody = body.areas.some(({ name }) => name === 'body');
  const areaNames = body.areas.map(({ name }) => (namesBody ? [name] : ['body', name]));
  for (const triangle of [...diagonals.map(triangleOf), ...triangles])
    enter(2, areaNames[areas[triangle]]);
  for (const { names } of lines) enter(1, names);
  for (const { name } of named) enter(0, [name]);
  const regions = [2, 1, 0].flatMap((dimension): Region[] =>
    [...members[dimension]]
      .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
      .map(([name, cells]) => ({ name, dimension, cells: Int32Array.from(cells) })),
  );
  const periodicLinks = boundary.links.map((pairs) => {
    const images = new Set(pairs.map(([, image]) => image));
    const sourceOf = new Map<number, number>();
    for (const { edge, from, to, partner } of boundary.segments) {
      if (partner && images.has(edge)) sourceOf.set(from, partner.from).set(to, partner.to);
    }
    return Int32Array.from([...sourceOf].flat());
  });
  const data = compact({
    points,
    blocks: blocks.filter(({ nodes }) => nodes.length > 0),
    regions,
    periodicLinks,
  });
  return { data, curves: lines.map(({ curve }) => curve) };
}
