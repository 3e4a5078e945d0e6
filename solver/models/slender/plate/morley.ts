/** The Morley triangle: quadratics from values at vertices and normal slopes at the edges' midpoints. */
import { total } from '../../../linalg/lists.ts';
import { dotProduct, inverted, unit } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { collectPoints, type Points } from '../energy/points.ts';
import { DERIVATIVES, METRIC_ROWS, type PlateElement } from './element.ts';
import { SIDES, type Triangulation } from './triangulation.ts';

const NAMES = [...DERIVATIVES, 'y'];

/** The monomials 1, x, y, x², xy and y², under each of `NAMES`. */
const monomials = ([x, y]: number[]): number[][] => [
  [0, 1, 0, 2 * x, y, 0],
  [0, 0, 1, 0, x, 2 * y],
  [0, 0, 0, 2, 0, 0],
  [0, 0, 0, 0, 1, 0],
  [0, 0, 0, 0, 1, 0],
  [0, 0, 0, 0, 0, 2],
  [1, x, y, x * x, x * y, y * y],
];

function midpoints(grid: Triangulation, normals: number[][]): Points {
  let [dofs, rows]: [number[], number[][]] = [[], []];
  return collectPoints(grid.sides.length, NAMES, (index) => {
    const triangle = Math.floor(index / 3);
    const corners = grid.cornersOf(triangle);
    if (index % 3 === 0) {
      const edges = Array.from(grid.sides.subarray(index, index + 3));
      const local = corners.map((vertex) => grid.chord(corners[0], vertex));
      const tables = SIDES.map(([a, b]) =>
        monomials([0, 1].map((k) => (local[a][k] + local[b][k]) / 2)),
      );
      const coefficients = inverted([
        ...local.map((place) => monomials(place)[6]),
        ...tables.map(([byX, byY], side) =>
          byX.map((x, k) => dotProduct(normals[edges[side]], [x, byY[k]])),
        ),
      ]);
      const shapes = range(6).map((k) => coefficients.map((row) => row[k]));
      dofs = [...corners, ...edges.map((edge) => grid.vertexCount + edge)];
      rows = tables.map((table) =>
        table.flatMap((row) => shapes.map((shape) => dotProduct(row, shape))),
      );
    }
    const [a, b] = SIDES[index % 3];
    const place = grid.midpoint(corners[a], corners[b]);
    return { dofs, rows: rows[index % 3], weight: grid.areas[triangle] / 3, place };
  });
}

export function morleyElement(grid: Triangulation): PlateElement {
  const { vertexCount, edges, areas, places } = grid;
  const ends = range(edges.length / 2).map((edge) => [edges[2 * edge], edges[2 * edge + 1]]);
  const normals = ends.map(([a, b]) => unit(grid.chord(a, b))).map(([x, y]) => [y, -x]);
  const middles = Float64Array.from(ends.flatMap(([a, b]) => grid.midpoint(a, b)));
  const points = midpoints(grid, normals);
  const mean = (triangle: number, at: (point: number) => number): number =>
    total([0, 1, 2].map((k) => at(3 * triangle + k))) / 3;
  const slope = (point: number, axis: number, dof: number): number =>
    points.rows[6 * (point * NAMES.length + axis) + dof];
  return {
    perNode: 1,
    coordinates: Float64Array.from([...places, ...middles]),
    placeDofs: Int32Array.from(range(vertexCount)),
    bendingPoints: points,
    curvaturePoints: () => points,
    loadPoints: () => points,
    interpolate(surface) {
      const slopes = surface.slopes(middles);
      const across = normals.flatMap(([x, y], edge) =>
        [0, 1, 2].map((c) => x * slopes[6 * edge + c] + y * slopes[6 * edge + 3 + c]),
      );
      return Float64Array.from([...surface.place(places), ...across]);
    },
    slopeDofs: (region) => grid.edgesIn(region).map((edge) => vertexCount + edge),
    // It holds in the mean over each triangle's midpoints.
    constraint(metric) {
      const g = metric(points.places);
      return {
        width: 6,
        rowCount: 3,
        dofs: points.dofs.filter((_, k) => k % 18 < 6),
        forms: new Float64Array(108 * areas.length).map((_, k) => {
          const [i, j, factor] = METRIC_ROWS[Math.floor(k / 36) % 3];
          const [a, b] = [Math.floor(k / 6) % 6, k % 6];
          const product = (p: number): number =>
            slope(p, i, a) * slope(p, j, b) + slope(p, j, a) * slope(p, i, b);
          return (factor / 2) * mean(Math.floor(k / 108), product);
        }),
        targets: new Float64Array(3 * areas.length).map((_, k) => {
          const [i, j, factor] = METRIC_ROWS[k % 3];
          return factor * mean(Math.floor(k / 3), (p) => g[4 * p + 2 * i + j]);
        }),
        weights: areas,
      };
    },
    groupPlaces: new Float64Array(3 * areas.length).map((_, k) =>
      mean(Math.floor(k / 3), (p) => points.places[3 * p + (k % 3)]),
    ),
    drawErrors: (errors) => [errors, 'cell'],
  };
}
