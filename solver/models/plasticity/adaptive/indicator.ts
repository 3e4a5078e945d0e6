import { Sampler, type Snapshot } from '../../../fem/sampler.ts';
import { constant, times } from '../../../formula/scalar.ts';
import { asScalar, minus, scalar, scale } from '../../../formula/tensor.ts';
import type { Body } from '../../solid/body.ts';
import { packed } from '../../solid/inelasticity.ts';
import { lawOf } from '../von-mises.ts';

/** In the sampled rows, after the quadrature weight. */
const [WEIGHT, FORCES, FLOWS, PAIRS] = [1, 2, 9, 7];
/** Shear entries count twice in a contraction, and the hardening pair counts negative. */
const FACTORS = [1, 1, 1, 2, 2, 2, -1];

/**
 * τ·ε = ∫ (Δσ − H Δp):Δp − ΔR Δγ, where R is the yield radius and γ the accumulated |dp|. At
 * equilibrium this is ⟨Δℓ, Δu⟩ − ‖Δy‖², without its cancellation, and exactly 0 in elastic cells.
 */
export class Indicator {
  private readonly body: Body;
  private readonly samplers: Sampler[];

  constructor(body: Body) {
    this.body = body;
    const { space, formulas, kinematics, temperature } = body;
    const place = {
      ...formulas.scope,
      ...(temperature && { T: scalar(temperature.field.value[0]) }),
    };
    this.samplers = body.parts.flatMap(({ material, stress, internal, domain, sampling }) => {
      const law = lawOf(material);
      if (!law) return [];
      const q = asScalar(internal.q);
      const outputs = [
        kinematics.weight,
        ...packed('symmetric', minus(stress, scale(constant(law.kinematic), internal.ep))),
        law.radius(q, place),
        ...packed('symmetric', internal.ep),
        times(1 / law.scale, q),
      ];
      return [new Sampler(space, domain, sampling, outputs)];
    });
  }

  /** Returns τ·ε, and writes its density on each cell of the body to `densities`. */
  measure(before: Snapshot, after: Snapshot, densities: Float64Array): number {
    const { bodyCells, cellCount } = this.body.mesh.topology;
    const byCell = new Float64Array(cellCount);
    let total = 0;
    for (const sampler of this.samplers) {
      const earlier: Float64Array[] = [];
      sampler.forEachBatch(before, ({ data }) => earlier.push(data.slice()));
      sampler.forEachBatch(after, ({ batch, rule, data }) => {
        const old = earlier.shift() as Float64Array;
        let row = 0;
        for (const cell of batch.cells) {
          let [sum, volume] = [0, 0];
          for (let point = 0; point < rule.length; point++, row += 1 + sampler.outputCount) {
            const weight = data[row] * data[row + WEIGHT];
            volume += weight;
            for (let k = 0; k < PAIRS; k++) {
              const [force, flow] = [row + FORCES + k, row + FLOWS + k];
              sum += weight * FACTORS[k] * (data[force] - old[force]) * (data[flow] - old[flow]);
            }
          }
          byCell[cell] = sum / volume;
          total += sum;
        }
      });
    }
    bodyCells.forEach((cell, k) => (densities[k] = byCell[cell]));
    return total;
  }
}
