import { range } from '../linalg/vector.ts';
import { CELLS, type CellType, type Shape } from '../mesh/cell-types.ts';

export type Rule = readonly { readonly point: readonly number[]; readonly weight: number }[];

/** The Gauss–Legendre rule on [0, 1] that is exact to the given degree. */
function gauss(degree: number): Rule {
  const n = Math.floor(degree / 2) + 1;
  return range(n).map((k) => {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (n + 0.5));
    let slope = 0;
    for (let iteration = 0; iteration < 8; iteration++) {
      let [previous, value] = [1, x];
      for (let m = 2; m <= n; m++) {
        [previous, value] = [value, ((2 * m - 1) * x * value - (m - 1) * previous) / m];
      }
      slope = (n * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    return { point: [(x + 1) / 2], weight: 1 / ((1 - x * x) * slope * slope) };
  });
}

const product = (first: Rule, second: Rule): Rule =>
  second.flatMap((b) =>
    first.map((a) => ({ point: [...a.point, ...b.point], weight: a.weight * b.weight })),
  );

/** Extends a rule on a simplex to the simplex of one dimension more, by Duffy's map. */
function collapsed(base: Rule, degree: number): Rule {
  const dimension = base[0].point.length;
  return product(base, gauss(degree + dimension)).map(({ point, weight }) => {
    const shrink = 1 - point[dimension];
    return {
      point: point.map((value, axis) => (axis < dimension ? value * shrink : value)),
      weight: weight * shrink ** dimension,
    };
  });
}

/** The points whose barycentric coordinates are all `a` but one. */
const orbit = (dimension: number, a: number, weight: number): Rule =>
  range(dimension + 1).map((odd) => ({
    point: range(dimension).map((axis) => (axis + 1 === odd ? 1 - dimension * a : a)),
    weight,
  }));

function triangleRule(degree: number): Rule {
  if (degree <= 1) return [{ point: [1 / 3, 1 / 3], weight: 1 / 2 }];
  if (degree === 2) return orbit(2, 1 / 6, 1 / 6);
  if (degree > 5) return collapsed(gauss(degree), degree);
  // Radon's seven points
  if (degree === 5)
    return [
      { point: [1 / 3, 1 / 3], weight: 9 / 80 },
      ...[-Math.sqrt(15), Math.sqrt(15)].flatMap((root) =>
        orbit(2, (6 + root) / 21, (155 + root) / 2400),
      ),
    ];
  // Dunavant (1985)
  return [
    ...orbit(2, 0.4459484909159649, 0.1116907948390057),
    ...orbit(2, 0.09157621350977074, 0.05497587182766094),
  ];
}

function tetraRule(degree: number): Rule {
  if (degree <= 1) return [{ point: [1 / 4, 1 / 4, 1 / 4], weight: 1 / 6 }];
  if (degree === 2) return orbit(3, (5 - Math.sqrt(5)) / 20, 1 / 24);
  if (degree > 5) return collapsed(triangleRule(degree), degree);
  // Walkington (2000)
  const [a, b] = [0.04550370412564965, 0.5 - 0.04550370412564965];
  const nearEdges = range(6).map((k) => ({
    point: range(3).map((axis) => ((axis === k % 3) === k < 3 ? a : b)),
    weight: 0.007091003462846911,
  }));
  return [
    ...orbit(3, 0.3108859192633006, 0.01878132095300264),
    ...orbit(3, 0.09273525031089122, 0.01224884051939366),
    ...nearEdges,
  ];
}

export function quadratureRule(shape: Shape, degree: number): Rule {
  const line = gauss(degree);
  switch (shape) {
    case 'vertex':
      return [{ point: [], weight: 1 }];
    case 'line':
      return line;
    case 'triangle':
      return triangleRule(degree);
    case 'quad':
      return product(line, line);
    case 'tetra':
      return tetraRule(degree);
    case 'wedge':
      return product(triangleRule(degree), line);
    case 'hexahedron':
      return product(product(line, line), line);
    case 'pyramid':
      throw new Error('Pyramids have no quadrature rule.');
  }
}

/**
 * What a rule must integrate exactly on an undistorted cell: products of shape gradients,
 * products of shape functions, or more still, for errors and other smooth integrands.
 * `'reduced'` gives quads and bricks one point fewer in each direction than `'stiffness'`.
 * `'quintic'` is exact to the fifth degree in any cell.
 */
export type Accuracy = 'reduced' | 'stiffness' | 'mass' | 'quintic' | 'fine';

export function ruleFor(type: CellType, accuracy: Accuracy): Rule {
  const { shape, order } = CELLS[type];
  if (accuracy === 'quintic') return quadratureRule(shape, 5);
  const isSimplex = shape === 'triangle' || shape === 'tetra';
  const extra = { reduced: isSimplex ? -2 : -1, stiffness: isSimplex ? -2 : 0, mass: 0, fine: 2 }[
    accuracy
  ];
  return quadratureRule(shape, 2 * order + extra);
}
