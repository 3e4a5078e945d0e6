import { InputError, requireCount, requireWithin } from '../../../errors.ts';
import { mul, ONE, sub } from '../../../formula/scalar.ts';
import { asScalar } from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import type { FrameField } from '../../../run/events.ts';
import { scalarField } from '../../../run/frame-fields.ts';
import { curve } from '../../../run/reporting.ts';
import type { Solution } from '../../../stepping/stage-model.ts';
import { grainFields } from '../../crystal/grains.ts';
import { variantMap, variantNames } from '../../crystal/variant-map.ts';
import { MartensiteState } from '../state.ts';
import type { Body } from './body.ts';
import { orderNames } from './start.ts';

/** A stretch of a line that lies in one variant. */
export interface VariantPlate {
  /** Counted from 1. */
  variant: number;
  /** The distance from the line's first place. */
  start: number;
  length: number;
}

/**
 * A multiphase body at one time. Its formulas may name `eta0`, `eta1`, …, `u`, `F`, `J`, `Ft`, `Jt`,
 * `T`, the Cauchy stresses `sigma`, `sigmaElastic` and `sigmaStructural`, and the energy densities
 * `W`, `Winterface`, `Wthermal` and `Wpenalty`.
 */
export class MultiphaseState extends MartensiteState<Body> {
  /** The accepted steps since t = 0. */
  readonly steps: number;
  /** The length of the last, and the most that an order parameter changed in it. */
  readonly lastStep: { readonly length: number; readonly change: number };

  /** @internal */
  constructor(body: Body, solution: Solution, [count, length, change]: Float64Array) {
    super(body, solution);
    this.steps = count;
    this.lastStep = { length, change };
  }

  /** The share of the body that each phase takes: the means of 1 − η₀, and then of each η₀ ηᵢ. */
  get fractions(): number[] {
    const volume = this.integrate(1);
    const amounts = this.integrals('fractions', (names) => {
      const [eta0, ...etas] = this.orderNames.map((name) => asScalar(names[name]));
      return [sub(ONE, eta0), ...etas.map((eta) => mul(eta0, eta))];
    });
    return amounts.map((amount) => amount / volume);
  }

  /** The free energy of the whole body. */
  get energies(): Record<'elastic' | 'interface' | 'thermal' | 'penalty' | 'total', number> {
    const parts = this.namedIntegrals(['W', 'Winterface', 'Wthermal', 'Wpenalty']);
    const [elastic, surface, thermal, penalty] = parts;
    const total = elastic + surface + thermal + penalty;
    return { elastic, interface: surface, thermal, penalty, total };
  }

  /** η₀ and each ηᵢ at a place. */
  order(place: readonly number[]): number[] {
    const etas = this.fieldAt(1, place).map((value) => value / this.body.cellSize);
    return [...etas, etas.slice(1).reduce((rest, eta) => rest - eta, 1)];
  }

  /**
   * The plates that a straight line crosses, in their order. A plate is where η₀ exceeds ½ and one
   * ηᵢ exceeds `purity`.
   * @example const count = state.platesAlong([0, 5], [20, 5]).length;
   */
  platesAlong(from: readonly number[], to: readonly number[], purity = 0.5): VariantPlate[] {
    requireWithin('purity', purity, 0.5, 1);
    if (![from, to].every(Array.isArray)) throw new InputError('platesAlong needs two places.');
    const length = Math.hypot(...from.map((value, axis) => to[axis] - value));
    const count = requireCount(
      'The number of samples on the line',
      Math.ceil((40 * length) / this.body.cellSize),
    );
    const plates: VariantPlate[] = [];
    let last = 0;
    for (const k of range(count)) {
      const [eta0, ...etas] = this.order(
        from.map((value, axis) => value + ((k + 0.5) / count) * (to[axis] - value)),
      );
      const variant = eta0 > 0.5 ? etas.findIndex((eta) => eta > purity) + 1 : 0;
      if (variant > 0 && variant !== last)
        plates.push({ variant, start: (k * length) / count, length: 0 });
      if (variant > 0) plates[plates.length - 1].length += length / count;
      last = variant;
    }
    return plates;
  }

  /** @internal Adaptive steps span many decades, so time is on a logarithmic axis. */
  record(): void {
    const { fractions, steps, lastStep } = this;
    const names = ['austenite', ...variantNames(fractions.length - 1)];
    const series = Object.fromEntries(names.map((name, k) => [name, fractions[k]]));
    if (this.body.material.stiffnesses) this.recordReactions('t');
    if (steps === 0) return;
    curve('Fractions', { x: 't', y: 'Fraction', log: 'x' }).add(this.time, series);
    curve('Energies', { x: 't', y: 'Energy', log: 'x' }).add(this.time, this.energies);
    curve('Step length', { x: 'Step', y: 'Length', log: 'y' }).add(steps, lastStep.length);
  }

  /** @internal */
  frameFields(isHeated: boolean): FrameField[] {
    const { mesh, grains, material } = this.body;
    const all = this.nodalOrder();
    const [eta0, ...etas] = all;
    const amounts = etas.map((eta) => eta.map((value, node) => value * eta0[node]));
    const twins = amounts[0].map((first, node) => 2 * first - eta0[node]);
    const mechanical = (): FrameField[] => [
      this.displacementField(),
      this.tensorField('stress', ({ sigma }) => sigma),
      this.tensorField('elastic stress', ({ sigmaElastic }) => sigmaElastic),
    ];
    return [
      ...all.slice(0, etas.length > 1 ? undefined : 1).map((eta, k) => scalarField(`eta${k}`, eta)),
      ...(etas.length === 2 ? [scalarField('twins', twins)] : []),
      variantMap(amounts, 'point'),
      ...(material.stiffnesses ? mechanical() : []),
      ...(material.interfaceStress
        ? [this.tensorField('structural stress', ({ sigmaStructural }) => sigmaStructural)]
        : []),
      ...this.temperatureFields(isHeated),
      ...grainFields(mesh, grains),
    ];
  }

  private get orderNames(): string[] {
    return orderNames(this.body.material.variants.length);
  }

  private nodalOrder(): Float64Array[] {
    const { mesh, space, cellSize } = this.body;
    const [, field] = space.fields;
    const stored = space.valuesOf(field, this.solution.values);
    const etas = range(field.components).map((k) =>
      new Float64Array(mesh.nodeCount).map(
        (_, node) => stored[node * field.components + k] / cellSize,
      ),
    );
    const variants = etas.slice(1);
    return [...etas, etas[0].map((_, node) => variants.reduce((rest, eta) => rest - eta[node], 1))];
  }
}
