import { expect, test } from 'vitest';
import { compilePointFunction } from '../../../../solver/formula/compile.ts';
import { gradient, jacobian } from '../../../../solver/formula/differentiate.ts';
import { variable, ZERO } from '../../../../solver/formula/scalar.ts';
import { matrix, variables } from '../../../../solver/formula/tensor.ts';
import { cubicStiffness, linearElastic } from '../../../../solver/index.ts';
import { splitEnergy } from '../../../../solver/models/fracture/splits.ts';

const [lambda, mu] = [3, 2];
const place = Object.fromEntries([...'xyzt'].map((name) => [name, variables([])]));
const energyOf = (constants) => (strain) => linearElastic(constants).energy(strain, place);
const cubic = { stiffness: cubicStiffness({ c11: 17, c12: 12, c44: 7 }) };

/** A function of the strain's xx, yy, zz and xy, and with six entries also yz and xz. */
function compiled(split, constants, count) {
  const inputs = Array.from({ length: count }, variable);
  const strain = matrix(3, 3, (i, j) => inputs[i === j ? i : [3, 5, 4][i + j - 1]] ?? ZERO);
  const { tensile, compressive } = splitEnergy(split, energyOf(constants), strain);
  const stress = gradient(tensile, inputs);
  const tangent = jacobian(stress, inputs).flat();
  const whole = energyOf(constants)(strain);
  const run = compilePointFunction(inputs, [tensile, compressive, whole, ...stress, ...tangent]);
  return (values) => {
    const [tensile, compressive, whole, ...rest] = run(values);
    return {
      tensile,
      compressive,
      whole,
      stress: rest.slice(0, count),
      tangent: rest.slice(count),
    };
  };
}

test.each([4, 6])(
  'the spectral split keeps the positive principal strains, %i entries',
  (count) => {
    const at = compiled('spectral', { lambda, mu }, count);
    // The principal strains are 3, −1 and −0.5.
    const strain = count === 4 ? [1, 1, -0.5, 2] : [-0.5, 1, 1, 0, 2, 0];
    expect(at(strain).tensile).toBeCloseTo((lambda / 2) * 1.5 ** 2 + mu * 9, 12);
    expect(at([-1, -1, -1, 0, 0, 0].slice(0, count)).tensile).toBe(0);
    for (const size of [0, 1])
      expect(at([size, size, size, 0, 0, 0].slice(0, count)).tangent[0]).toBeCloseTo(7, 12);
  },
);

test('the volumetric split of a cubic crystal keeps K/2 (tr ε)² in compression', () => {
  const at = compiled('volumetric', cubic, 6);
  expect(at([-1, 0.2, 0.3, 0.4, 0.1, 0]).compressive).toBeCloseTo((41 / 6) * 0.25, 12);
  expect(at([1, 0.2, -0.3, 0.4, 0.1, 0]).compressive).toBe(0);
});

test.each([
  ['spectral', { lambda, mu }, 4],
  ['spectral', { lambda, mu }, 6],
  ['volumetric', cubic, 6],
])('the %s split adds up, and its derivatives match differences', (split, constants, count) => {
  const at = compiled(split, constants, count);
  for (let seed = 0; seed < 10; seed++) {
    const strain = Array.from({ length: count }, (_, k) =>
      Math.sin(1 + 5 * seed + k * k * (seed + 1)),
    );
    const here = at(strain);
    expect(here.tensile + here.compressive).toBeCloseTo(here.whole, 10);
    strain.forEach((value, k) => {
      const [up, down] = [1e-6, -1e-6].map((step) => at(strain.with(k, value + step)));
      expect((up.tensile - down.tensile) / 2e-6).toBeCloseTo(here.stress[k], 5);
      for (let i = 0; i < count; i++)
        expect((up.stress[i] - down.stress[i]) / 2e-6).toBeCloseTo(here.tangent[i * count + k], 4);
    });
  }
});

test('the spectral split refuses an anisotropic material', () => {
  expect(() => compiled('spectral', cubic, 6)).toThrow(/isotropic/);
});
