/** The range in which the softening law and its steps behave as the method assumes. */
import { brief, InputError } from '../../../errors.ts';
import { Sampler, type Snapshot } from '../../../fem/sampler.ts';
import { isConstant } from '../../../formula/scalar.ts';
import { applied, dotProduct, inverted, symmetricEigen } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { outputs } from '../../../run/outputs.ts';
import { VOIGT_PAIRS } from '../../crystal/elasticity.ts';
import type { Body } from './body.ts';

/** The least and the greatest value of each of the material's coefficients. */
export interface Extremes {
  readonly least: readonly number[];
  readonly greatest: readonly number[];
}

/** Returns a function that finds the extremes in a state, and refuses values that make no sense. */
export function coefficientSurvey({ material, space, term }: Body): (state: Snapshot) => Extremes {
  const { coefficients } = material;
  const expressions = coefficients.map(({ expression }) => expression);
  const varying = range(expressions.length).filter((k) => !isConstant(expressions[k]));
  const sampled = varying.map((k) => expressions[k]);
  const sampler = new Sampler(space, sampled.length > 0 ? term.domain : [], term.form, sampled);
  const refuse = (k: number, value: number, where: string): void => {
    const { name, mayBeNegative } = coefficients[k];
    if (Number.isFinite(value) && (mayBeNegative || value >= 0)) return;
    const demand = Number.isFinite(value) ? 'must not be negative' : 'must be finite';
    throw new InputError(`${name} ${demand}, but is ${brief(value)}${where}.`);
  };
  return (state) => {
    const [least, greatest] = [Infinity, -Infinity].map((none) =>
      expressions.map((own) => (isConstant(own) ? own.value : none)),
    );
    expressions.forEach((own, k) => isConstant(own) && refuse(k, own.value, ''));
    sampler.forEachBatch(state, ({ batch, rule, data }) => {
      for (let point = 0, source = 1; source < data.length; point++, source++) {
        for (const k of varying) {
          const value = data[source++];
          if (value >= least[k] && value <= greatest[k]) continue;
          if (!(value >= 0 && value < Infinity))
            refuse(
              k,
              value,
              ` in ${space.mesh.describeCell(batch.cells[Math.floor(point / rule.length)])}`,
            );
          [least[k], greatest[k]] = [Math.min(least[k], value), Math.max(greatest[k], value)];
        }
      }
    });
    return { least, greatest };
  };
}

/** Warns where (17) or (24) of the paper fails. */
export function warnOfMaterial({ material }: Body, { least, greatest }: Extremes): void {
  const { variants, interaction, interactions, stiffness } = material;
  const needed =
    [...interactions].reduce((total, k) => total + greatest[k], 0) / variants.length ** 2;
  if (least[interaction] <= needed)
    outputs.warn(
      `interaction is ${brief(least[interaction])}, but the material softens only above ${brief(needed)}. ` +
        'Austenite and martensite will mix, and not form plates.',
    );
  const compliance = inverted(stiffness);
  const limits = variants.map((strain) => {
    const { values, vectors } = symmetricEigen(strain);
    const largest = values[2] >= -values[0] ? 2 : 0;
    const stress = VOIGT_PAIRS.map(([i, j]) => vectors[largest][i] * vectors[largest][j]);
    return values[largest] ** 2 / (2 * dotProduct(stress, applied(compliance, stress)));
  });
  const limit = Math.min(...limits);
  if (greatest[interaction] >= limit)
    outputs.warn(
      `interaction is ${brief(greatest[interaction])}, not below E εₜ²/2 = ${brief(limit)} of variant ${limits.indexOf(limit) + 1}. ` +
        'The stress–strain curve snaps back, so points transform in a jump.',
    );
}

export interface StepLimits {
  /** Below this step, each step has one solution. */
  readonly convex: number;
  /** Below this step, α < ½ is stable. */
  readonly stable: number;
}

export function stepLimits({ material, lattices }: Body, { greatest }: Extremes): StepLimits {
  const { alpha, mobilities, interactions } = material;
  const n = material.variants.length + 1;
  const variants = range(n).slice(1);
  const rowSum = (places: Int32Array, i: number): number =>
    range(n).reduce((total, j) => total + greatest[places[i * n + j]], 0);
  // Gershgorin's bounds on the eigenvalues of the mobilities, the interactions and the coupling.
  const fastest = Math.max(
    ...variants.map((i) => 2 * rowSum(mobilities, i) - greatest[mobilities[i]]),
  );

  const mixing = 2 * Math.max(...variants.map((i) => rowSum(interactions, i)));
  const softening = 2 * greatest[material.interaction] * rowSum(mobilities, 0) + mixing * fastest;
  const stiffest = Math.max(
    ...lattices.map(({ coupling }) =>
      variants.reduce((total, i) => total + coupling[i * (n + 1)], 0),
    ),
  );
  return {
    convex: 1 / (alpha * softening),
    stable: alpha < 0.5 ? 2 / ((1 - 2 * alpha) * fastest * (stiffest + mixing)) : Infinity,
  };
}
