import { brief, InputError } from '../../../errors.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { diagonal, multiplied, tabulate } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { briefMatrix, type EnergyDensity } from '../energy.ts';
import { signedDecomposition } from '../singular-values.ts';

const TRIALS = 24;

/**
 * Refuses an energy unless W(Q F R) = W(F) for rotations Q and R. That includes permutations of the
 * singular values, and changes of two signs.
 */
export function requireIsotropy(energy: EnergyDensity, radius: number): void {
  const [n, random] = [energy.rows, seededRandom(1)];
  const pairs = range(TRIALS).map((trial) => {
    const { left, right } = signedDecomposition(tabulate(n, () => random() - 0.5));
    // Half of them lie near I, where an energy with a small domain is finite.
    const stretch = (): number => (trial % 2 ? radius * (2 * random() - 1) : 0.8 + 0.4 * random());
    const F = diagonal(range(n).map(stretch));
    return [F.flat(), multiplied(left, F, right).flat()];
  });
  const values = energy.values(Float64Array.from(pairs.flat(2)));
  const sizes = values.filter(Number.isFinite).map(Math.abs).sort();
  const typical = sizes[sizes.length >> 1] ?? 0;
  pairs.forEach((pair, k) => {
    const [plain, turned] = values.subarray(2 * k);
    const slack = 1e-7 * (typical + Math.min(Math.abs(plain), Math.abs(turned)));
    if (plain === turned || Math.abs(plain - turned) <= slack) return;
    const [F, rotated] = pair.map((entries) => briefMatrix(entries, n));
    const remedy = n === 2 ? ' Set isotropic: false.' : '';
    throw new InputError(
      `The energy is not isotropic: it is ${brief(plain)} at ${F}, but ${brief(turned)} at ${rotated}, which has the same singular values.${remedy}`,
    );
  });
}
