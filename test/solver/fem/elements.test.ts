import { beforeEach, describe, expect, test } from 'vitest';
import { quadratureRule } from '../../../solver/fem/quadrature.ts';
import { basisOf } from '../../../solver/mesh/shape-functions.ts';
import { linearElastic, neoHookean, solid } from '../../../solver/index.ts';
import { Mesh } from '../../../solver/mesh/mesh.ts';
import { distortedGrid, ELEMENTS } from '../grids.ts';
import { record } from '../recorder.ts';

beforeEach(() => void record({ records: false }));

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

test.each(['triangle', 'tetra'])('rules on the %s are exact to their degree', (shape) => {
  const dimension = shape === 'tetra' ? 3 : 2;
  for (let degree = 0; degree <= 7; degree++) {
    const rule = quadratureRule(shape, degree);
    for (let i = 0; i <= degree; i++) {
      for (let j = 0; i + j <= degree; j++) {
        const k = dimension === 3 ? degree - i - j : 0;
        const sum = rule.reduce(
          (total, { point: [x, y, z = 1], weight }) => total + weight * x ** i * y ** j * z ** k,
          0,
        );
        expect(sum).toBeCloseTo(
          (factorial(i) * factorial(j) * factorial(k)) / factorial(i + j + k + dimension),
          14,
        );
      }
    }
  }
});

describe.each(ELEMENTS)('$type', ({ type, dimension, order, positions }) => {
  test('shape functions are nodal, sum to one, and have the right slopes', () => {
    const basis = basisOf(type);
    positions.forEach((position, a) =>
      basis.values(position).forEach((value, b) => expect(value).toBeCloseTo(+(a === b), 12)),
    );
    const point = [0.21, 0.33, 0.17].slice(0, dimension);
    expect(basis.values(point).reduce((a, b) => a + b)).toBeCloseTo(1, 12);
    point.forEach((_, axis) => {
      const [low, high] = [-1e-5, 1e-5].map((step) =>
        basis.values(point.with(axis, point[axis] + step)),
      );
      basis
        .derivatives(point, axis)
        .forEach((slope, a) => expect(slope).toBeCloseTo((high[a] - low[a]) / 2e-5, 7));
    });
  });

  test.each([false, true])(
    'passes the patch test at finite strain (lockingFree %s)',
    async (lockingFree) => {
      const H = [
        [0.2, 0.1, -0.05],
        [-0.15, 0.1, 0.07],
        [0.04, 0.12, -0.1],
      ]
        .slice(0, dimension)
        .map((row) => row.slice(0, dimension));
      const material = neoHookean({ mu: 1, lambda: 2 });
      const body = solid(distortedGrid(type, 3), { material, lockingFree, constants: { H } }).move(
        'boundary',
        'H * X',
      );
      const state = await body.solve({ tolerance: 1e-12 });
      expect(state.integrate('dot(u - H * X, u - H * X)')).toBeLessThan(1e-22);
      const exact = "(F * F' - I + 2 * log(J) * I) / J";
      expect(state.integrate(`norm(sigma - ${exact})`)).toBeLessThan(1e-10);
      expect(state.stress([0.4, 0.3, 0.6]).xy).toBeCloseTo(
        state.integrate(`S = ${exact}; S.xy`),
        9,
      );
    },
  );

  test(`converges with order ${order + 1} in displacement and ${order} in strain`, async () => {
    const components = ['sin(2*x + y) * cos(z)', 'exp(x - y + z/2)', 'cos(x*y + 2*z)'].slice(
      0,
      dimension,
    );
    const exact = `w = 0.01 * [${components}]; G = diff(w, X); e = sym(G)`;
    const divergence = ['x', 'y', 'z']
      .slice(0, dimension)
      .map((axis, k) => `diff(S[${k + 1}], ${axis})`)
      .join(' + ');
    const stress = `${exact}; S = 2 * tr(e) * diff(X, X) + 2 * e`;
    const errors = [];
    for (const cells of order === 1 ? [8, 16] : [4, 8]) {
      const body = solid(distortedGrid(type, cells), {
        material: linearElastic({ mu: 1, lambda: 2 }),
      })
        .bodyForce(`${stress}; -(${divergence})`)
        .traction('boundary', `${stress}; S * N`)
        .move('x0', `${exact}; w`)
        .move('y1', `${exact}; w`);
      const state = await body.solve({ tolerance: 1e-11 });
      const strainError = '(eps.xx - e.xx)^2 + (eps.yy - e.yy)^2 + 2 * (eps.xy - e.xy)^2';
      errors.push(
        ['dot(u - w, u - w)', strainError].map((square) =>
          Math.sqrt(state.integrate(`${exact}; ${square}`)),
        ),
      );
    }
    const rates = errors[0].map((coarse, k) => Math.log2(coarse / errors[1][k]));
    expect(rates[0]).toBeGreaterThan(order + 0.75);
    expect(rates[1]).toBeGreaterThan(order - 0.15);
  });
});

test.each(['linear', 'quadratic', 'both'])(
  'a brick, wedges and a tetrahedron in one %s mesh pass the patch test',
  async (orders) => {
    const layer = (z) => [0, 0, z, 1, 0, z, 2, 0, z, 0, 1, z, 1.2, 1, z, 2, 1, z];
    const linear = new Mesh({
      points: Float64Array.from([...layer(0), ...layer(1), 1.7, 0.3, 2]),
      blocks: [
        { type: 'hexahedron', nodes: Int32Array.of(0, 1, 4, 3, 6, 7, 10, 9) },
        { type: 'wedge', nodes: Int32Array.of(1, 2, 5, 7, 8, 11, 1, 5, 4, 7, 11, 10) },
        { type: 'tetra', nodes: Int32Array.of(7, 8, 11, 12) },
      ],
      regions: [],
      periodicLinks: [],
    });
    const quadratic = linear.quadratic();
    const both = new Mesh({
      ...quadratic,
      blocks: [linear.blocks[0], ...quadratic.blocks.slice(1)],
    });
    const mesh = { linear, quadratic, both }[orders];
    const named = mesh
      .nameBoundary('skin', () => true)
      .namePoint('a', [0, 0, 0])
      .namePoint('b', [2, 0, 0])
      .namePoint('c', [0, 1, 0]);
    const body = solid(named, { material: linearElastic({ mu: 100, lambda: 200 }) });
    const state = await body.fix('a').fix('b', 'yz').fix('c', 'z').pressure('skin', 3).solve();
    expect(state.integrate('norm(sigma + 3 * I)')).toBeLessThan(1e-10);
  },
);
