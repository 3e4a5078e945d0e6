// Large batches of linear simplices have kernels of their own. Small batches give the reference.
import { expect, test } from 'vitest';
import { cellDomain } from '../../../solver/fem/domain.ts';
import { Equations } from '../../../solver/fem/equations.ts';
import { layOutKernel } from '../../../solver/fem/kernel/layout.ts';
import { isWorthWritingOut } from '../../../solver/fem/kernel/simplex.ts';
import { residualForm } from '../../../solver/fem/form.ts';
import { numberUnknowns } from '../../../solver/fem/numbering.ts';
import { Sampler } from '../../../solver/fem/sampler.ts';
import { slotsOf, Space } from '../../../solver/fem/space.ts';
import { add, mul, ONE, sum, times, variable } from '../../../solver/formula/scalar.ts';
import { neoHookean, solid } from '../../../solver/index.ts';
import { seededRandom } from '../../../solver/linalg/random.ts';
import { maximumNorm } from '../../../solver/linalg/vector.ts';
import { distortedGrid } from '../grids.ts';
import { record } from '../recorder.ts';

const MESHES = { triangle: distortedGrid('triangle', 33), tetra: distortedGrid('tetra', 8) };

/** An odd number of cells: as one batch, and as batches too small to be written out. */
function domainsOf(mesh) {
  const cells = mesh.topology.bodyCells.slice(mesh.topology.bodyCells.length % 2 ? 0 : 1);
  const pieces = [0, 1000, 2000].map((first) =>
    cells.slice(first, first < 2000 ? first + 1000 : undefined),
  );
  return [cellDomain(mesh, cells), pieces.flatMap((own) => cellDomain(mesh, own))];
}

function expectSame([own, reference]) {
  expect(maximumNorm(reference)).toBeGreaterThan(0);
  expect(maximumNorm(own.map((value, k) => value - reference[k]))).toBeLessThan(
    1e-12 * maximumNorm(reference),
  );
}

function assembled(space, form, parameters, size) {
  const type = space.mesh.blocks.find(({ type }) => type in MESHES).type;
  expect(isWorthWritingOut(layOutKernel(space, type, form, form.flux, form.slots), 2001)).toBe(
    true,
  );
  return domainsOf(space.mesh).map((domain) => {
    const terms = [{ label: 'the form', domain, form: { ...form } }];
    const equations = new Equations(space, numberUnknowns(space, []), terms, new Int32Array(), {
      choice: 'direct',
    });
    const random = seededRandom(2);
    equations.values.set(equations.values.map(() => size * (random() - 0.5)));
    equations.parameters = parameters;
    const fault = equations.evaluate();
    const residual = equations.forces.slice();
    equations.linearize();
    const found = {
      fault,
      residual,
      forces: equations.forces.slice(),
      matrix: equations.matrix.values.slice(),
    };
    equations.dispose();
    return found;
  });
}

function coupled(mesh) {
  const space = new Space(mesh, [
    { name: 'given', components: 1, interpolation: 'mesh', isGiven: true },
    { name: 'u', components: mesh.dimension, interpolation: 'mesh' },
    { name: 'c', components: 1, interpolation: 'linear' },
    { name: 'p', components: 1, interpolation: 'constant' },
  ]);
  const [given, u, c, p] = space.fields;
  const time = variable();
  const slots = [...slotsOf(u, 0), ...slotsOf(u, 1), ...slotsOf(c, 0), p.value[0]];
  const factor = sum([ONE, mul(time, space.position[1]), given.value[0], given.gradient[0][0]]);
  const fluxes = slots.map((_, k) =>
    add(
      mul(factor, mul(slots[(k + 1) % slots.length], slots[(3 * k) % slots.length])),
      times(k + 1, slots[k]),
    ),
  );
  const problem = { parameters: [time], accuracy: 'mass' };
  const form = residualForm(space, new Map(slots.map((key, k) => [key, fluxes[k]])), problem);
  return { space, form, fluxes, parameters: new Map([[time, 0.7]]) };
}

test.each(Object.keys(MESHES))(
  'an unsymmetric form of four fields is the same on each %s',
  (type) => {
    const { space, form, parameters } = coupled(MESHES[type]);
    expect(form.symmetric).toBe(false);
    const both = assembled(space, form, parameters, 1);
    for (const name of ['residual', 'forces', 'matrix']) expectSame(both.map((own) => own[name]));
  },
);

test.each([
  ['triangle', {}],
  ['triangle', { analysis: 'axisymmetric' }],
  ['tetra', {}],
])('a hyperelastic %s with %o has the same tangent, and is found inverted', (type, options) => {
  record();
  const { body } = solid(MESHES[type], { material: neoHookean({ mu: 1, lambda: 3 }), ...options });
  const [{ form }] = body.parts;
  const parameters = new Map(form.parameters.map((key) => [key, 1]));
  const both = assembled(body.space, form, parameters, 1e-3);
  expect(both[0].fault).toBeUndefined();
  for (const name of ['residual', 'forces', 'matrix']) expectSame(both.map((own) => own[name]));
  expect(assembled(body.space, form, parameters, 1)[0].fault.text).toMatch(/is inverted/);
});

test.each(Object.keys(MESHES))('samples are the same on each %s', (type) => {
  const { space, form, fluxes, parameters } = coupled(MESHES[type]);
  const random = seededRandom(4);
  const values = Float64Array.from({ length: space.valueCount }, () => random());
  const both = domainsOf(space.mesh).map((domain) => {
    const rows = [];
    new Sampler(space, domain, form, fluxes).forEachBatch({ values, parameters }, ({ data }) =>
      rows.push([...data]),
    );
    return Float64Array.from(rows.flat());
  });
  expectSame(both);
});
