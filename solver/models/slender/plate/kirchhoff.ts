/** The discrete Kirchhoff triangle: a value and a gradient at each node, and ∇_h in P2. */
import { range } from '../../../linalg/vector.ts';
import { triplesAt } from '../energy/given-fields.ts';
import { collectPoints, nodalPoints, type Points } from '../energy/points.ts';
import { DERIVATIVES, METRIC_ROWS, type PlateElement } from './element.ts';
import type { Seams } from './seams.ts';
import { SIDES, type Triangulation } from './triangulation.ts';

/** ∇_h at the corners and then the midpoints: two rows each, over the triangle's nine unknowns. */
function nodalGradients(grid: Triangulation, corners: number[], seams: Seams): Float64Array[] {
  const own = corners.map((vertex, k) => {
    const [rows, turn] = [new Float64Array(18), seams.turnAt(vertex)];
    for (const i of [0, 1]) for (const j of [0, 1]) rows[9 * i + 3 * k + 1 + j] = turn[i][j];
    return rows;
  });
  // 3 (w_b − w_a) t / (2l) + (I/2 − ¾ t ⊗ t)(∇w_a + ∇w_b)
  const middle = SIDES.map(([a, b]) => {
    const chord = grid.chord(corners[a], corners[b]);
    const square = chord[0] ** 2 + chord[1] ** 2;
    const rows = new Float64Array(18);
    for (let i = 0; i < 2; i++) {
      for (let j = 0; j < 2; j++) {
        const factor = Number(i === j) / 2 - (0.75 * chord[i] * chord[j]) / square;
        for (let k = 0; k < 9; k++)
          rows[9 * i + k] += factor * (own[a][9 * j + k] + own[b][9 * j + k]);
      }
      rows[9 * i + 3 * b] = (1.5 * chord[i]) / square;
      rows[9 * i + 3 * a] = -rows[9 * i + 3 * b];
    }
    return rows;
  });
  return [...own, ...middle];
}

/** Three points in each triangle. The midpoints integrate |D_h² y|² exactly. */
export function kirchhoffPoints(
  grid: Triangulation,
  seams: Seams,
  where: 'corners' | 'midpoints',
): Points {
  let [corners, dofs, slopes, nodal]: [number[], number[], number[][], Float64Array[]] = [
    [],
    [],
    [],
    [],
  ];
  return collectPoints(grid.triangles.length, DERIVATIVES, (index) => {
    const [triangle, spot] = [Math.floor(index / 3), index % 3];
    if (spot === 0) {
      corners = grid.cornersOf(triangle);
      dofs = corners.flatMap((vertex) => [0, 1, 2].map((k) => 3 * seams.nodeOf[vertex] + k));
      [slopes, nodal] = [grid.gradients(triangle), nodalGradients(grid, corners, seams)];
    }
    const [from, to] = where === 'corners' ? [spot, spot] : SIDES[spot];
    const shares = [0, 1, 2].map((k) => (Number(k === from) + Number(k === to)) / 2);
    const rows = new Float64Array(54);
    rows.set(nodal[where === 'corners' ? spot : 3 + spot]);
    for (let j = 0; j < 2; j++)
      for (let p = 0; p < 6; p++) {
        const [a, b] = SIDES[p % 3];
        const slope =
          p < 3
            ? (4 * shares[p] - 1) * slopes[p][j]
            : 4 * (shares[a] * slopes[b][j] + shares[b] * slopes[a][j]);
        for (let i = 0; i < 2; i++)
          for (let k = 0; k < 9; k++) rows[9 * (2 + 2 * i + j) + k] += slope * nodal[p][9 * i + k];
      }
    const place = grid.midpoint(corners[from], corners[to]);
    return { dofs, rows, weight: grid.areas[triangle] / 3, place };
  });
}

export function kirchhoffElement(grid: Triangulation, seams: Seams): PlateElement {
  const { nodeOf, vertices } = seams;
  const coordinates = triplesAt(grid.places, vertices);
  const weights = new Float64Array(vertices.length);
  grid.lumpedAreas.forEach((area, vertex) => (weights[nodeOf[vertex]] += area));
  const forms = METRIC_ROWS.flatMap(([i, j, factor]) =>
    range(4).map((k) => (factor * (Number(k === 2 * i + j) + Number(k === 2 * j + i))) / 2),
  );
  return {
    perNode: 3,
    coordinates,
    placeDofs: nodeOf.map((node) => 3 * node),
    bendingPoints: kirchhoffPoints(grid, seams, 'midpoints'),
    curvaturePoints: () => kirchhoffPoints(grid, seams, 'corners'),
    loadPoints: () => nodalPoints(['y', 'y1', 'y2'], weights, coordinates),
    interpolate(surface) {
      const [places, slopes] = [surface.place(coordinates), surface.slopes(coordinates)];
      return new Float64Array(9 * weights.length).map((_, k) => {
        const [node, own] = [Math.floor(k / 9), k % 9];
        return own < 3 ? places[3 * node + own] : slopes[6 * node + own - 3];
      });
    },
    slopeDofs: (region) =>
      grid.verticesIn(region).flatMap((vertex) => [1, 2].map((k) => 3 * nodeOf[vertex] + k)),
    constraint(metric) {
      const g = metric(coordinates);
      const nodes = range(weights.length);
      return {
        width: 2,
        rowCount: 3,
        dofs: Int32Array.from(nodes.flatMap((node) => [3 * node + 1, 3 * node + 2])),
        forms: Float64Array.from(nodes.flatMap(() => forms)),
        targets: Float64Array.from(
          nodes.flatMap((node) =>
            METRIC_ROWS.map(([i, j, factor]) => factor * g[4 * node + 2 * i + j]),
          ),
        ),
        weights,
      };
    },
    groupPlaces: coordinates,
    drawErrors: (errors) => [Float64Array.from(nodeOf, (node) => errors[node]), 'point'],
  };
}
