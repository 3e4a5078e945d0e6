/** Measures of meshes and equations, worked out apart from the code that makes them. */
import { expect } from 'vitest';
import { seededRandom } from '../../solver/linalg/random.ts';
import { multiply } from '../../solver/linalg/sparse-matrix.ts';
import { quadratureRule } from '../../solver/fem/quadrature.ts';
import { basisOf } from '../../solver/mesh/shape-functions.ts';

const cross = (a, b) =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const tables = new Map();

/** Weight times Jacobian at each Gauss point of a cell. It has a sign for cells of the body. */
function jacobians(mesh, cell) {
  const { type, shape, dimension } = mesh.topology.reference(cell);
  if (!tables.has(type))
    tables.set(
      type,
      quadratureRule(shape, 4).map(({ point, weight }) => ({
        weight,
        slopes: point.map((_, axis) => basisOf(type).derivatives(point, axis)),
      })),
    );
  const places = Array.from(mesh.topology.nodesOf(cell), (node) => mesh.point(node));
  return tables.get(type).map(({ weight, slopes }) => {
    const [a, b, c] = slopes.map((slope) =>
      [0, 1, 2].map((k) =>
        slope.reduce((sum, value, node) => sum + value * (places[node][k] - places[0][k]), 0),
      ),
    );
    if (dimension < 2) return weight * (a ? Math.hypot(...a) : 1);
    if (c) return weight * cross(a, b).reduce((sum, value, k) => sum + value * c[k], 0);
    return (
      weight *
      (mesh.dimension === 2 && a[2] === 0 && b[2] === 0
        ? cross(a, b)[2]
        : Math.hypot(...cross(a, b)))
    );
  });
}

const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** The length, area or volume of the body or of a region. */
export const measure = (mesh, name) =>
  total(
    Array.from(name ? mesh.cellsIn(name) : mesh.topology.bodyCells, (cell) =>
      total(jacobians(mesh, cell)),
    ),
  );

export const hasPositiveJacobians = (mesh) =>
  mesh.topology.bodyCells.every((cell) => jacobians(mesh, cell).every((value) => value > 0));

/** The length or area of all sides that have one cell. A hanging node would add to it. */
export const skin = (mesh) =>
  measure(
    mesh.nameBoundary('skin', () => true),
    'skin',
  );

export const least = (values) => values.reduce((a, b) => Math.min(a, b));

/** The least corner angle of any triangle, in degrees. */
export function leastAngle(mesh) {
  const angles = Array.from(mesh.topology.bodyCells).flatMap((cell) =>
    [0, 1, 2].map((k) => {
      const [a, b, c] = [0, 1, 2].map((step) =>
        mesh.point(mesh.topology.nodesOf(cell)[(k + step) % 3]),
      );
      const [u, v] = [b, c].map((end) => end.map((value, axis) => value - a[axis]));
      return Math.atan2(cross(u, v)[2], u[0] * v[0] + u[1] * v[1]);
    }),
  );
  return (least(angles) * 180) / Math.PI;
}

export const cellCount = (mesh) => mesh.topology.bodyCells.length;
export const typesOf = (mesh) => [
  ...new Set(Array.from(mesh.topology.bodyCells, (cell) => mesh.topology.reference(cell).type)),
];

/** Compares the tangent at `start` with central differences, along a random direction. */
export function expectTangentOfResidual(equations, start) {
  const random = seededRandom(11);
  const { matrix, arena, numbering } = equations.target;
  const direction = start.map((_, k) => (numbering.unknownOf[k] < 0 ? 0 : random() - 0.5));
  const residualAt = (step) => {
    equations.values.set(start.map((value, k) => value + step * direction[k]));
    expect(equations.linearize()).toBeUndefined();
    return equations.residual.slice();
  };
  const [high, low] = [residualAt(1e-6), residualAt(-1e-6)];
  residualAt(0);
  const [x, product] = [arena.float64(matrix.size), arena.float64(matrix.size)];
  direction.forEach((value, k) => (x[numbering.unknownOf[k]] = value));
  multiply(matrix, x, product);
  product.forEach((value, k) => expect(value).toBeCloseTo((high[k] - low[k]) / 2e-6, 5));
}
