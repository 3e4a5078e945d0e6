/**
 * Functions of plane tensors in closed form. They need no eigenvalues, so they are smooth where
 * those meet, and they use only arithmetic, which runs in both SIMD lanes at once.
 */
import { add, constant, div, mul, ONE, type Scalar, sub, sum, times, ZERO } from './scalar.ts';
import { entryAt, type Tensor } from './tensor.ts';

const polynomial = (coefficients: readonly number[], x: Scalar): Scalar =>
  coefficients.reduceRight((rest, c) => add(constant(c), mul(x, rest)), ZERO);

/** atanh(z)/z as a function of z², by its [4/4] Padé approximant. */
const atanhRatio = (square: Scalar): Scalar =>
  div(
    polynomial([3828825, -6831825, 3738735, -638055, 16384], square),
    polynomial([3828825, -8108100, 5675670, -1455300, 99225], square),
  );

/** ln x = 2 atanh((x − 1)/(x + 1)): to 2e-14 for ½ < x < 2, and to 1e-8 for ¼ < x < 4. */
function logarithm(x: Scalar): Scalar {
  const z = div(sub(x, ONE), add(x, ONE));
  return times(2, mul(z, atanhRatio(mul(z, z))));
}

/** Whether a 3×3 tensor leaves the x–y plane and the z axis each to itself. */
export const isPlane = (a: Tensor): boolean => [2, 5, 6, 7].every((k) => a.entries[k] === ZERO);

const planeTensor = (xx: Scalar, xy: Scalar, yx: Scalar, yy: Scalar, zz: Scalar): Tensor => ({
  shape: [3, 3],
  entries: [xx, xy, ZERO, yx, yy, ZERO, ZERO, ZERO, zz],
});

/**
 * ½ ln FᵀF for a plane 3×3 tensor. With C = FᵀF and J = det F in the plane, the tensor
 * Z = dev C / (½ tr C + J) has the eigenvalues ±tanh(½ ln λ₁/λ₂), and the strain is
 * ½ ln J · I + atanh Z. It is as accurate in J and in λ₁/λ₂ as `logarithm`.
 */
export function planeHenckyStrain(F: Tensor): Tensor {
  const [a, b, , c, d] = F.entries;
  const [xx, yy] = [add(mul(a, a), mul(c, c)), add(mul(b, b), mul(d, d))];
  const J = sub(mul(a, d), mul(b, c));
  const inverse = div(ONE, sum([xx, yy, times(2, J)]));
  const [normal, shear] = [sub(xx, yy), times(2, add(mul(a, b), mul(c, d)))].map((entry) =>
    mul(entry, inverse),
  );
  const ratio = atanhRatio(add(mul(normal, normal), mul(shear, shear)));
  const [mean, along, across] = [times(0.5, logarithm(J)), mul(ratio, normal), mul(ratio, shear)];
  return planeTensor(add(mean, along), across, across, sub(mean, along), logarithm(F.entries[8]));
}

/**
 * exp A for a plane 3×3 tensor without trace and without a zz entry. Then A² = q I in the plane,
 * and exp A = cosh √q · I + sinh √q / √q · A, whether q is positive, negative or zero. The [4/4]
 * Padé approximant keeps the determinant at exactly 1, and errs by less than 4e-8 |q|^4.5.
 */
export function planeExponential(A: Tensor): Tensor {
  const [a, b, c] = [entryAt(A, 0, 0), entryAt(A, 0, 1), entryAt(A, 1, 0)];
  const q = add(mul(a, a), mul(b, c));
  const [even, odd] = [polynomial([1, 3 / 28, 1 / 1680], q), polynomial([1 / 2, 1 / 84], q)];
  const [evenSquare, oddSquare] = [mul(even, even), mul(q, mul(odd, odd))];
  const inverse = div(ONE, sub(evenSquare, oddSquare));
  const cosh = mul(add(evenSquare, oddSquare), inverse);
  const sinhRatio = times(2, mul(mul(even, odd), inverse));
  const diagonal = mul(sinhRatio, a);
  return planeTensor(
    add(cosh, diagonal),
    mul(sinhRatio, b),
    mul(sinhRatio, c),
    sub(cosh, diagonal),
    ONE,
  );
}
