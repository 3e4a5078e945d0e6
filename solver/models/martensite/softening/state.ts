import { asScalar } from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import type { FrameField } from '../../../run/events.ts';
import { scalarField } from '../../../run/frame-fields.ts';
import { curve } from '../../../run/reporting.ts';
import { grainFields } from '../../crystal/grains.ts';
import { variantMap, variantNames } from '../../crystal/variant-map.ts';
import { MartensiteState } from '../state.ts';
import type { Body } from './body.ts';

const ENERGIES = {
  elastic: 'W',
  interaction: 'Winteraction',
  thermal: 'Wthermal',
  dissipated: 'D',
};

/**
 * A body of the softening material at one time. Its formulas may name `u`, `eps`, `sigma`, `T`, the
 * fractions `c0`, `c1`, … and the variants' sum `c`, the driving forces `X1`, …, the energy densities
 * `W`, `Winteraction` and `Wthermal`, and `D`, the energy dissipated so far.
 */
export class SofteningState extends MartensiteState<Body> {
  /** The share of the body that each phase takes: austenite, and then each variant. */
  get fractions(): number[] {
    const volume = this.integrate(1);
    return this.namedIntegrals(this.phaseNames).map((own) => own / volume);
  }

  /** Of the whole body. `dissipated` counts from the start. */
  get energies(): Record<keyof typeof ENERGIES, number> {
    const [elastic, interaction, thermal, dissipated] = this.namedIntegrals(
      Object.values(ENERGIES),
    );
    return { elastic, interaction, thermal, dissipated };
  }

  /** @internal */
  record(): void {
    this.recordReactions('Displacement');
    const { fractions } = this;
    const series = variantNames(fractions.length - 1).map(
      (name, k) => [name, fractions[k + 1]] as const,
    );
    curve('Fractions', { x: 't', y: 'Fraction' }).add(this.time, Object.fromEntries(series));
    curve('Energies', { x: 't', y: 'Energy' }).add(this.time, this.energies);
  }

  /** @internal */
  frameFields(isHeated: boolean): FrameField[] {
    const { mesh, grains } = this.body;
    const variants = this.phaseNames.slice(1);
    const names = ['c', ...variants, ...variants.map((_, k) => `X${k + 1}`)];
    const means = this.cellMeans(names);
    return [
      this.displacementField(),
      scalarField('martensite', means[0], 'cell'),
      variantMap(means.slice(1, 1 + variants.length), 'cell'),
      ...names.slice(1).map((name, k) => scalarField(name, means[k + 1], 'cell')),
      this.tensorField('stress', ({ sigma }) => sigma),
      ...this.temperatureFields(isHeated),
      ...grainFields(mesh, grains),
    ];
  }

  private get phaseNames(): string[] {
    return range(this.body.material.variants.length + 1).map((i) => `c${i}`);
  }

  /** Nodal values would overshoot at the sharp edge of a plate. */
  private cellMeans(keys: readonly string[]): Float64Array[] {
    const { bodyCells, cellCount } = this.mesh.topology;
    const means = keys.map(() => new Float64Array(cellCount));
    const [sampler] = this.samplers('cell means', (names) =>
      keys.map((key) => asScalar(names[key])),
    );
    sampler.forEachBatch(this.solution, ({ batch, rule, data }) => {
      let source = 0;
      for (const cell of batch.cells) {
        let volume = 0;
        for (let point = 0; point < rule.length; point++) {
          const weight = data[source++];
          volume += weight;
          for (const own of means) own[cell] += weight * data[source++];
        }
        for (const own of means) own[cell] /= volume;
      }
    });
    return means.map((own) => Float64Array.from(bodyCells, (cell) => own[cell]));
  }
}
