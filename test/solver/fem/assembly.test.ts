import { expect, test } from 'vitest';
import { cellDomain } from '../../../solver/fem/domain.ts';
import { Equations } from '../../../solver/fem/equations.ts';
import { energyForm } from '../../../solver/fem/form.ts';
import { numberUnknowns } from '../../../solver/fem/numbering.ts';
import { Space } from '../../../solver/fem/space.ts';
import { mul } from '../../../solver/formula/scalar.ts';
import { hyperelastic, neoHookean, rectangle, solid } from '../../../solver/index.ts';
import { seededRandom } from '../../../solver/linalg/random.ts';
import { distortedGrid } from '../grids.ts';
import { expectTangentOfResidual } from '../measures.ts';
import { record } from '../recorder.ts';

const hencky = hyperelastic('E = logm(C) / 2; E:E + tr(E)^2');

test.each([
  ['hexahedron', {}],
  ['tetra10', { material: hencky }],
  ['wedge', { lockingFree: true }],
  ['hexahedron', { lockingFree: true }],
  ['quad8', { analysis: 'planeStress' }],
  ['triangle6', { analysis: 'axisymmetric', lockingFree: true }],
])(
  'the tangent of %s with %o and a follower pressure matches finite differences',
  (element, options) => {
    record();
    const mesh = distortedGrid(element, 2).map((x, y, z) => [x + 1, y, z]);
    const { body, problem } = solid(mesh, {
      material: neoHookean({ mu: 1, lambda: 3 }),
      ...options,
    }).pressure('x1', '0.3 * (1 + y)');
    const numbering = numberUnknowns(body.space, []);
    const equations = new Equations(
      body.space,
      numbering,
      [...body.parts, ...problem.conditions.loadTerms],
      new Int32Array(),
      { choice: 'direct' },
    );
    equations.parameters = problem.conditions.parametersAt({ start: 0, end: 1 }, 1);
    const random = seededRandom(7);
    expectTangentOfResidual(
      equations,
      equations.values.map(() => 0.02 * (random() - 0.5)),
    );
    equations.dispose();
  },
);

test('the answer does not depend on the number of threads', async () => {
  const answers = [];
  for (const threads of ['1', '3']) {
    record({ records: false });
    process.env.LAMELLA_THREADS = threads;
    const body = solid(distortedGrid('hexahedron', 9), {
      material: neoHookean({ mu: 1, lambda: 3 }),
    });
    answers.push((await body.fix('x0').move('x1', [0.2, 0.1, 0]).solve()).nodalDisplacements());
  }
  delete process.env.LAMELLA_THREADS;
  answers[0].forEach((value, k) => expect(answers[1][k]).toBeCloseTo(value, 12));
});

test.each([2, 7])(
  'a form from a mesh of 4² cells assembles one of %i² as its own does',
  (cells) => {
    const spaceOn = (count, like) =>
      new Space(
        distortedGrid('triangle', count),
        [
          { name: 'u', components: 1, interpolation: 'mesh' },
          { name: 'c', components: 1, interpolation: 'mesh', isGiven: true },
        ],
        undefined,
        like,
      );
    const formOn = (space) => {
      const [u, c] = space.fields;
      const density = mul(c.value[0], mul(u.gradient[0][0], u.value[0]));
      return energyForm(space, density, { parameters: [], accuracy: 'mass' });
    };
    const first = spaceOn(4);
    const space = spaceOn(cells, first);
    const domain = cellDomain(space.mesh, space.mesh.topology.bodyCells);
    const [reused, own] = [first, space].map((owner) => {
      const terms = [{ label: 'the form', domain, form: formOn(owner) }];
      const equations = new Equations(space, numberUnknowns(space, []), terms, new Int32Array(), {
        choice: 'direct',
      });
      const random = seededRandom(3);
      equations.values.set(equations.values.map(() => random()));
      equations.linearize();
      const numbers = [...equations.forces, ...equations.matrix.values];
      equations.dispose();
      return numbers;
    });
    expect(own.some((number) => number !== 0)).toBe(true);
    expect(reused).toEqual(own);
  },
);

function bodyEquations(cells, change = (numbering) => numbering) {
  record();
  const mesh = rectangle({ cells });
  const { body } = solid(mesh, { material: neoHookean({ mu: 1, lambda: 3 }) });
  const numbering = change(numberUnknowns(body.space, []));
  const held = Array.from(mesh.nodesIn('x0')).flatMap((node) => [2 * node, 2 * node + 1]);
  const fixed = Int32Array.from(held, (index) => numbering.unknownOf[index]);
  return new Equations(body.space, numbering, body.parts, fixed, { choice: 'iterative' });
}

test('locked unknowns stay exactly still under a preconditioner from before they were locked', () => {
  const equations = bodyEquations(64);
  const load = equations.residual.map(() => 1);
  const moving = () => {
    const change = new Float64Array(load.length);
    const { converged, method } = equations.solve(load, change, 1e-2);
    expect([converged, method]).toEqual([true, 'multigrid CG']);
    return change.filter((value) => value !== 0).length;
  };
  equations.linearize();
  const free = moving();
  equations.linearize();
  const middle = load.length / 2;
  equations.lock(Int32Array.of(middle));
  load[middle] = 0;
  expect(moving()).toBe(free - 1);
  equations.dispose();
});

test('a problem beyond the address space is refused before anything is allocated', () => {
  const huge = (numbering) => ({
    ...numbering,
    unknownCount: 2e7,
    pattern: { ...numbering.pattern, items: { length: 9e7 } },
  });
  expect(() => bodyEquations(2, huge)).toThrow(
    /a problem of 20,000,000 unknowns needs about 5\.4 GB, and the solver can use/,
  );
});
