import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formula } from '../../../solver/formula/formula.ts';

const value = (source, constants) => formula(source, { constants })();
const rows = (entries) => [entries.slice(0, 3), entries.slice(3, 6), entries.slice(6)];

test.each([
  ['1 + 2*3 - 4/8', [6.5]],
  ['-2^2', [-4]],
  ['2^3^2', [512]],
  ['2^-1 * 4', [2]],
  ['3 - -2e-1', [3.2]],
  ['a = 2; b = a + 1\n a*b  # a comment', [6]],
  ['a = 1 +\n 2\n  + 3\n a\n - 1', [5]],
  ['a = 2\n -a', [-2]],
  ['f(s, r) = s^2 + r\n f(3, 1) + f(1, 0)', [11]],
  ["A = [[1, 2], [3, 4]]; A' * [1, 1]", [4, 6]],
  ['A = [[1, 2], [3, 4]]; [A:A, det(A), tr(A), A[2,1], A.xy]', [30, -2, 5, 3, 2]],
  ['A = [[2, 0], [1, 4]]; A^-1 * A', [1, 0, 0, 1]],
  ['1/2 * I:I', [1.5]],
  ['cross([1, 0, 0], [0, 1, 0])', [0, 0, 1]],
  ['outer(I, I) : I : I', [9]],
  ['if(1 < 2 && !(3 <= 2), [1, 2], [3, 4])', [1, 2]],
  ['μ = 3; μ * sign(-2)', [-3]],
])('%j', (source, expected) => expect(value(source)).toEqual(expected));

test('compiled functions agree with JavaScript', () => {
  const names = [
    'exp',
    'log',
    'sin',
    'cos',
    'tan',
    'asin',
    'acos',
    'atan',
    'sinh',
    'cosh',
    'tanh',
    'sqrt',
    'abs',
    'floor',
  ];
  const all = formula(`[${names.map((name) => `${name}(x)`)}, atan2(x, 2), x^0.37]`, {
    inputs: { x: [] },
  });
  const expected = [...names.map((name) => Math[name](0.3)), Math.atan2(0.3, 2), 0.3 ** 0.37];
  all({ x: 0.3 }).forEach((computed, k) => expect(computed).toBeCloseTo(expected[k], 14));
});

describe.each([
  'J = det(F); (F:F - 3)/2 - log(J) + 5*log(J)^2',
  "C = F'*F; det(C)^(-1/3) * tr(C) + tr(inv(C)) + cof(F):cof(F)",
  'exp(F.xx*F.yz) + atan2(F.xy, F.zz) + tanh(F.yx)*asin(F.zx) + F.yy^F.zz + norm(F) + tan(F.xz)',
  'acos(F.xy) * sinh(F.yy) / cosh(F.zz) + atan(F.yx) * cos(F.xz) + abs(F.xx) * sin(F.zy)',
  "E = logm(F'*F)/2; E:E + E.xy*E.xx",
  "tr(powm(F'*F, 0.65)) + sqrtm(F*F').xz + expm(sym(F)).yy",
])('derivatives of %s', (source) => {
  const lines = source.split('; ');
  const prefix = [...lines.slice(0, -1), `W = ${lines.at(-1)}`].join('; ');
  const [energy, stress, tangent] = ['W', 'diff(W, F)', 'diff(diff(W, F), F)'].map((last) =>
    formula(`${prefix}; ${last}`, { inputs: { F: [3, 3] } }),
  );
  const agreeWithDifferences = (entries) => {
    const h = 1e-5;
    for (const [f, derivative] of [
      [energy, stress],
      [stress, tangent],
    ]) {
      const exact = derivative({ F: rows(entries) });
      entries.forEach((entry, k) => {
        const [above, below] = [h, -h].map((d) => f({ F: rows(entries.with(k, entry + d)) }));
        above.forEach((_, i) =>
          expect(exact[9 * i + k]).toBeCloseTo((above[i] - below[i]) / (2 * h), 5),
        );
      });
    }
  };

  test('match finite differences', () => {
    const gradient = fc.array(fc.integer({ min: -200, max: 200 }), { minLength: 9, maxLength: 9 });
    const property = fc.property(gradient, (g) =>
      agreeWithDifferences(g.map((entry, k) => entry / 1000 + (k % 4 === 0 ? 1 : 0))),
    );
    fc.assert(property, { seed: 3, numRuns: 15 });
  });

  test('survive equal and nearly equal eigenvalues', () => {
    agreeWithDifferences([1, 0, 0, 0, 1, 0, 0, 0, 1]);
    agreeWithDifferences([1.2, 0, 0, 0, 0.9, 0, 0, 0, 0.9]);
    agreeWithDifferences([1, 1e-9, 0, 0, 1 + 4e-4, 0, 2e-4, 0, 1]);
  });
});

test('expm undoes logm', () => {
  const A = [
    [4, 1, -2],
    [1, 30, 0.5],
    [-2, 0.5, 3],
  ];
  value('expm(logm(A))', { A }).forEach((entry, k) => expect(entry).toBeCloseTo(A.flat()[k], 12));
});

test('a branch not taken does not spoil the derivative', () => {
  const slopes = formula(
    'w = if(x > 0, x*sqrt(x), 0) + max(x, 0)^1.5; [diff(w, x), diff(diff(w, x), x)]',
    { inputs: { x: [] } },
  );
  expect(slopes({ x: -1 })).toEqual([0, 0]);
  expect(slopes({ x: 4 })).toEqual([6, 0.75]);
});

test.each([
  ['1 + ', 'a value is missing', 3],
  ['2 * (1 + 3', "'(' is never closed", 4],
  ['2 pi', 'expected an operator', 2],
  ['a = 1\n a + mu', "unknown name 'mu'", 11],
  ['lg(2)', "unknown function 'lg'", 0],
  ['1 + I', 'cannot combine a scalar and a 3×3 tensor', 2],
  ['det([1, 2])', 'expected a square tensor', 0],
  ['I[0, 0]', 'indices start at 1', 1],
  ['max(1)', 'takes 2 arguments', 0],
  ['0,3', "unexpected ','", 1],
  ['1 $ 2', "unexpected character '$'", 2],
  ['W = 1\n - 2', "'W' is never used", 7],
  ['1 < 2 < 3', 'join two comparisons', 6],
  ['logm([[1, 2], [3, 4]])', 'symmetric', 0],
  ['constructor', "unknown name 'constructor'", 0],
  ['('.repeat(300) + '1' + ')'.repeat(300), 'nested deeper', 200],
])('the error in %j points at its place', (source, message, offset) => {
  expect(() => value(source)).toThrow(
    expect.objectContaining({ offset, message: expect.stringContaining(message) }),
  );
});

test('any text gives a value or a formula error', () => {
  const pieces = fc.constantFrom(
    ..."1 2.5 I x ( ) [ ] , + - * / ^ : ' . = ; \n det if < tr".split(' '),
  );
  const property = fc.property(fc.array(pieces, { maxLength: 12 }), (parts) => {
    try {
      expect(value(parts.join(''), { x: [1, 2, 3] }).length).toBeGreaterThan(0);
    } catch (error) {
      expect(error.name).toBe('FormulaError');
    }
  });
  fc.assert(property, { seed: 5, numRuns: 2000 });
});
