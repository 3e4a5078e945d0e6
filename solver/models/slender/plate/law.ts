/** The elastic energy of a plate, from a user's constants and fields. */
import { briefPoint, InputError, requireNonNegative, requirePositive } from '../../../errors.ts';
import type { GivenField, GivenFields } from '../energy/given-fields.ts';
import type { Density } from '../energy/point-energy.ts';
import { HESSIAN_SQUARED, type Sampler } from './element.ts';

export interface PlateMaterial {
  /** The factor on ½ |D²y|². The default is 1. */
  bending?: number;
  /** In its place, Lamé's constants: bending is then μ/6, and λ/(2μ + λ) weighs the trace. */
  mu?: number;
  lambda?: number;
  /** The curvature Z that a bilayer would like: a number α for αI, or a tensor. */
  curvature?: GivenField;
  /** The metric g that a grown or swollen sheet must take. The default is I. */
  prestrain?: GivenField;
}

/** With A = g⁻¹ D²y, |g^−½ D²y g^−½|² is tr A². */
const PRESTRAINED = `
  G = inv(g)
  a11 = G.xx * y11 + G.xy * y21; a12 = G.xx * y12 + G.xy * y22
  a21 = G.xy * y11 + G.yy * y21; a22 = G.xy * y12 + G.yy * y22
  square = dot(a11, a11) + 2 * dot(a12, a21) + dot(a22, a22)
  bending / 2 * (square + ratio * dot(a11 + a22, a11 + a22))`;

/** What ½ |II − Z|² has beyond ½ |D²y|², for an isometry. */
const BILAYER = `
  weighted = Z.xx * y11 + Z.xy * y12 + Z.yx * y21 + Z.yy * y22
  bending * (Z : Z / 2 - dot(weighted, cross(y1, y2)))`;

export class PlateLaw {
  readonly bending: number;
  private readonly ratio: number;
  private readonly material: PlateMaterial;
  private readonly given: GivenFields;

  constructor(material: PlateMaterial, given: GivenFields) {
    const { bending, mu, lambda, curvature, prestrain } = material;
    if (mu === undefined ? lambda !== undefined : bending !== undefined)
      throw new InputError('Give either bending, or mu with or without lambda.');
    if (curvature !== undefined && (prestrain !== undefined || lambda))
      throw new InputError('A bilayer with curvature takes neither a prestrain nor lambda.');
    const second = requireNonNegative('lambda', lambda ?? 0);
    this.bending =
      mu === undefined ? requirePositive('bending', bending ?? 1) : requirePositive('mu', mu) / 6;
    this.ratio = second / (12 * this.bending + second);
    [this.material, this.given] = [material, given];
  }

  readonly metric: Sampler = (places) => {
    const { prestrain } = this.material;
    if (prestrain === undefined)
      return new Float64Array((4 * places.length) / 3).map((_, k) =>
        Number(k % 4 === 0 || k % 4 === 3),
      );
    const { values } = this.given.at('prestrain', prestrain, [2, 2], places);
    for (let k = 0; 4 * k < values.length; k++) {
      const [a, b, c, d] = values.subarray(4 * k, 4 * k + 4);
      if (!(a > 0 && a * d > b * c && Math.abs(b - c) <= 1e-12 * (a + d)))
        throw new InputError(
          `prestrain must be symmetric and positive definite, but is not at ${briefPoint(places.subarray(3 * k, 3 * k + 2))}.`,
        );
    }
    return values;
  };

  bendingAt(places: Float64Array): Density {
    const constants = { bending: this.bending, ratio: this.ratio };
    if (this.material.prestrain === undefined) {
      const trace = 'dot(y11 + y22, y11 + y22)';
      return { formula: `bending / 2 * (${HESSIAN_SQUARED} + ratio * ${trace})`, constants };
    }
    const data = { g: { shape: [2, 2], values: this.metric(places) } };
    return { formula: PRESTRAINED, constants, data };
  }

  get isBilayer(): boolean {
    return Boolean(this.material.curvature);
  }

  bilayerAt(places: Float64Array): Density {
    const { curvature = 0 } = this.material;
    const constants = { bending: this.bending };
    if (typeof curvature === 'number' && Number.isFinite(curvature))
      return {
        formula: `Z = alpha * [[1, 0], [0, 1]]${BILAYER}`,
        constants: { ...constants, alpha: curvature },
      };
    return {
      formula: BILAYER,
      constants,
      data: { Z: this.given.at('curvature', curvature, [2, 2], places) },
    };
  }
}
