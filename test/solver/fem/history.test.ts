import { expect, test } from 'vitest';
import { cellDomain } from '../../../solver/fem/domain.ts';
import { Equations } from '../../../solver/fem/equations.ts';
import { residualForm } from '../../../solver/fem/form.ts';
import { numberUnknowns } from '../../../solver/fem/numbering.ts';
import { historyWriter } from '../../../solver/fem/point-values.ts';
import { Sampler } from '../../../solver/fem/sampler.ts';
import { Space } from '../../../solver/fem/space.ts';
import { evaluate } from '../../../solver/formula/evaluate.ts';
import { variables, vector } from '../../../solver/formula/tensor.ts';
import { distortedGrid } from '../grids.ts';
import { expectTangentOfResidual } from '../measures.ts';

/** A scalar field whose flux depends on three local unknowns z, which its points remember in h. */
function problem(residuals, isActive = '1') {
  const mesh = distortedGrid('quad', 3);
  const field = { name: 'u', components: 1, interpolation: 'mesh' };
  const space = new Space(mesh, [field], { width: 3, accuracy: 'stiffness' });
  const [{ value, gradient }] = space.fields;
  const z = variables([3]);
  const scope = {
    z,
    h: vector(space.history.old),
    g: vector(gradient[0]),
    X: vector(space.position),
  };
  const read = (source) => evaluate(source, scope).entries;
  const flux = read('[z[3], g[1] + z[1] * z[2], g[2] + sin(z[1])]');
  const form = residualForm(
    space,
    new Map([...value, ...gradient[0]].map((v, k) => [v, flux[k]])),
    {
      parameters: [],
      accuracy: 'stiffness',
      local: {
        unknowns: z.entries,
        start: space.history.old,
        residuals: read(residuals),
        isActive: read(isActive)[0],
        stepLimit: 10,
      },
      updates: new Map(space.history.old.map((key, k) => [key, z.entries[k]])),
    },
  );
  const domain = cellDomain(mesh, mesh.topology.bodyCells);
  const terms = [{ label: 'it', domain, form }];
  const equations = new Equations(space, numberUnknowns(space, []), terms, new Int32Array(), {
    choice: 'direct',
  });
  const start = read('[X[1], X[2], 1]');
  historyWriter(
    space,
    domain,
    new Map(space.history.old.map((key, k) => [key, start[k]])),
  )(equations, equations.history);
  equations.values.forEach((_, node) => (equations.values[node] = Math.sin(node)));
  const integrate = (source) =>
    new Sampler(space, domain, { parameters: [], accuracy: 'fine' }, read(source)).integrate({
      ...equations,
      history: equations.latest,
    })[0];
  return { equations, integrate };
}

// The first needs pivoting; full Newton steps on the arc tangent diverge; the last has a kink.
const HARD = '[z[2] - g[1], atan(z[1] - 5 - g[2] * z[2]), z[3] - max(0, z[2]) - h[3]]';

test('points solve their equations, and remember the solution', () => {
  const { equations, integrate } = problem(HARD);
  expect(equations.evaluate()).toBeUndefined();
  const error = 'norm(h - [5 + g[1] * g[2], g[1], 1 + max(0, g[1])])';
  expect(integrate(error)).toBeLessThan(1e-12);
  equations.dispose();
});

test('inactive points keep their start, and the tangent is consistent in both kinds', () => {
  const { equations, integrate } = problem(HARD, 'X[1] > 0.4');
  expectTangentOfResidual(equations, equations.values.slice());
  expect(integrate('(X[1] <= 0.4) * norm(h - [X[1], X[2], 1])')).toBe(0);
  expect(integrate('(X[1] > 0.4) * abs(h[2] - g[1])')).toBeLessThan(1e-12);
  equations.dispose();
});

test('a point without a solution is a fault, and leaves no trace', () => {
  const { equations } = problem('[z[1]^2 + 1, z[2], z[3]]');
  expect(equations.evaluate().text).toMatch(/material equations found no solution/);
  expect(equations.latest).toEqual(equations.history);
  equations.dispose();
});
