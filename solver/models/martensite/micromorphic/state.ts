import type { Value } from '../../../fem/place-formula.ts';
import { apply, ONE, type Scalar } from '../../../formula/scalar.ts';
import { sumOfSquares } from '../../../formula/squares.ts';
import { vector } from '../../../formula/tensor.ts';
import { range } from '../../../linalg/vector.ts';
import type { FrameField } from '../../../run/events.ts';
import { tensorComponents, vectorField } from '../../../run/frame-fields.ts';
import type { Solution } from '../../../stepping/stage-model.ts';
import { grainFields } from '../../crystal/grains.ts';
import { variantMap } from '../../crystal/variant-map.ts';
import type { Course } from '../../micromorphic/evolution.ts';
import { EvolvingState } from '../../micromorphic/evolving-state.ts';
import { PointResults } from '../../micromorphic/point-results.ts';
import { domainWithin } from '../../solid/deformed-state.ts';
import { listedEntries } from '../../solid/stress.ts';
import { difference } from './energy.ts';
import type { PointValues, Specimen } from './formulation.ts';

/** Of the whole body; in 2D, for each unit of thickness. */
export interface MicromorphicEnergies {
  elastic: number;
  /** With the coupling and bound penalties. */
  interface: number;
  chemical: number;
  /** The sum of those three. */
  total: number;
  /** Since t = 0. */
  dissipated: number;
}

const sample = (
  specimen: Specimen,
  outputs: (values: PointValues) => readonly Scalar[],
  region?: string,
): PointResults =>
  new PointResults(
    specimen.space,
    [specimen.formulas.time],
    specimen.parts.map(({ values }, k) => ({
      domain: domainWithin(specimen.mesh, specimen.grains.grains[k].cells, region),
      outputs: outputs(values),
    })),
  );

const withAustenite = (variants: readonly number[]): number[] => [
  variants.reduce((rest, own) => rest - own, 1),
  ...variants,
];

const mismatch = ({ eta, chi }: PointValues): Scalar =>
  apply('sqrt', sumOfSquares(difference(eta, chi)));

/** The compiled outputs that all states of a body share. */
export function compileResults(specimen: Specimen): Record<'totals' | 'frame', PointResults> {
  const { space } = specimen;
  return {
    totals: sample(specimen, (own) => [
      ONE,
      own.elastic,
      own.interface,
      own.dissipated,
      ...own.eta,
    ]),
    frame: sample(specimen, (own) => [
      ...own.eta,
      mismatch(own),
      ...listedEntries(own.sigma, space.dimension),
    ]),
  };
}

/** What a state knows besides its solution. */
export interface Circumstances extends Course {
  readonly results: ReturnType<typeof compileResults>;
  readonly chemicalEnergies: readonly number[];
}

/** The alloy at one time. Places are those in the undeformed body. */
export class MicromorphicState extends EvolvingState<Specimen> {
  private readonly circumstances: Circumstances;
  private knownTotals?: number[];

  /** @internal */
  constructor(specimen: Specimen, solution: Solution, circumstances: Circumstances) {
    super(specimen, solution, circumstances);
    this.circumstances = circumstances;
  }

  /** The share of the body that each phase takes: austenite, and then each variant. */
  get fractions(): number[] {
    const [volume, , , , ...amounts] = this.totals;
    return withAustenite(amounts.map((amount) => amount / volume));
  }

  /** The volume of all martensite; in 2D, its area. */
  get transformed(): number {
    return this.totals.slice(4).reduce((a, b) => a + b);
  }

  get energies(): MicromorphicEnergies {
    const [, elastic, surface, dissipated, ...amounts] = this.totals;
    const { chemicalEnergies } = this.circumstances;
    const chemical = amounts.reduce((sum, amount, k) => sum + amount * chemicalEnergies[k], 0);
    return {
      elastic,
      interface: surface,
      chemical,
      total: elastic + surface + chemical,
      dissipated,
    };
  }

  /** The largest distance between η and χ at a Gauss point, over the variants. */
  get mismatch(): number {
    let largest = 0;
    const count = this.body.alloy.variantCount;
    this.circumstances.results.frame.forEachPoint(this.solution, (outputs) => {
      largest = Math.max(largest, outputs[count]);
    });
    return largest;
  }

  /** The same at a place, from the nodal field: χ, or the conventional η. */
  fractionsAt(place: readonly number[]): number[] {
    return withAustenite(this.orderAt(place));
  }

  /**
   * Integrates a formula over the undeformed body, or a region of its cells. Besides place and time
   * it may use `u`, `F`, the stresses `P` and `sigma`, and the lists `eta` and `chi`.
   * @example state.integrate('eta[1] * sigma.xx')
   */
  integrate(integrand: Value, region?: string): number {
    const { space, formulas } = this.body;
    const results = sample(
      this.body,
      ({ eta, chi, F, P, sigma }) => {
        const own = {
          eta: vector(eta),
          chi: vector(chi),
          u: vector(space.fields[0].value),
          F,
          P,
          sigma,
        };
        return [formulas.scalar('The integrand', integrand, { ...own, ...formulas.scope })];
      },
      region,
    );
    return results.integrals(this.solution)[0];
  }

  /** @internal */
  frameFields(): FrameField[] {
    const { mesh, alloy, grains } = this.body;
    const count = alloy.variantCount;
    const { frame } = this.circumstances.results;
    const names = range(count).map((k) => [`eta ${k + 1}`] as const);
    const fields = frame.frameFields(this.solution, [
      ...names,
      ['mismatch'],
      ['stress', ...tensorComponents(mesh.dimension)],
    ]);
    // Labels cannot be interpolated between nodes.
    const inCells = frame.frameFields(this.solution, names, 'cell').map(({ values }) => values);
    return [
      variantMap(inCells, 'cell'),
      vectorField('displacement', this.nodalDisplacements(), mesh.dimension),
      ...fields.filter(({ name }) => alloy.isMicromorphic || name !== 'mismatch'),
      ...grainFields(mesh, grains),
    ];
  }

  private get totals(): number[] {
    return (this.knownTotals ??= this.circumstances.results.totals.integrals(this.solution));
  }
}
