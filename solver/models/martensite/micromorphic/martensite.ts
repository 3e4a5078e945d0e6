import { brief, InputError, requireFinite } from '../../../errors.ts';
import type { Value } from '../../../fem/place-formula.ts';
import { compilePointFunction, type PointFunction } from '../../../formula/compile.ts';
import { constant, dependsOn, type Scalar } from '../../../formula/scalar.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import { variantNames } from '../../crystal/variant-map.ts';
import { type EvolutionOptions, EvolvingBody } from '../../micromorphic/evolution.ts';
import { buildSpecimen, type Specimen } from './formulation.ts';
import type { MicromorphicOptions } from './options.ts';
import { requireFractions, setStart } from './start.ts';
import { type Circumstances, compileResults, MicromorphicState } from './state.ts';

function recordCurves(state: MicromorphicState): void {
  const { time, energies } = state;
  const fractions = state.fractions.slice(1);
  const names = variantNames(fractions.length);
  curve('Fractions', { x: 't', y: 'Fraction' }).add(time, {
    ...(names.length > 1 && { all: fractions.reduce((a, b) => a + b) }),
    ...Object.fromEntries(names.map((name, k) => [name, fractions[k]])),
  });
  curve('Energies', { x: 't', y: 'Energy' }).add(time, { ...energies });
}

/** A shape-memory crystal with its supports, loads and indenters. Each `solve` is a stage. */
export class MicromorphicMartensite extends EvolvingBody<Specimen> {
  private readonly results: Circumstances['results'];
  private chemicalAt: PointFunction = () => new Float64Array();

  /** @internal */
  constructor(mesh: Mesh, options: MicromorphicOptions) {
    super(buildSpecimen(mesh, options));
    this.results = compileResults(this.body);
    this.chemicalEnergy(options.chemicalEnergy ?? 0);
    setStart(this.body, options, this.problem.solution);
  }

  /**
   * Sets the chemical energy of martensite less that of austenite, from now on: a number or a
   * formula of `t`, or a list with one for each variant. Heating raises it.
   */
  chemicalEnergy(given: Value | readonly Value[]): this {
    const { formulas, space, chemical } = this.body;
    const values = (Array.isArray(given) ? given : chemical.map(() => given)) as Value[];
    if (values.length !== chemical.length)
      throw new InputError(
        `chemicalEnergy needs one value, or ${chemical.length}: one for each variant.`,
      );
    const expressions = values.map((value) => formulas.scalar('chemicalEnergy', value));
    if (dependsOn(expressions, space.position))
      throw new InputError('chemicalEnergy may depend on t alone.');
    this.chemicalAt = compilePointFunction([formulas.time], expressions);
    return this;
  }

  /** Prescribes the nodal field, χ or the conventional η, on a region. It is reached like a load. */
  prescribeFractions(region: string, fractions: readonly number[]): this {
    const { space, alloy, cellSize } = this.body;
    requireFractions('prescribeFractions', fractions, alloy.variantCount);
    fractions.forEach((value, k) =>
      this.problem.conditions.support(region, space.fields[1], k, constant(value * cellSize)),
    );
    return this;
  }

  /**
   * Follows the microstructure up to the time `until`, and returns its last state.
   * @example await body.solve({ until: 100, stopWhen: (state) => state.rate < 1e-3 })
   */
  async solve(options: EvolutionOptions<MicromorphicState> = {}): Promise<MicromorphicState> {
    const { body, results } = this;
    this.requireSupported();
    outputs.usesMethod('martensite-micromorphic');
    outputs.view({ field: 'variant', warp: 1 }, true);
    return this.evolve(
      {
        terms: body.parts,
        advice: 'A finer mesh, a lower mobility or a smaller couplingPenalty may help.',
        toState: (solution, course) =>
          new MicromorphicState(body, solution, {
            ...course,
            results,
            chemicalEnergies: this.chemicalEnergiesAt(solution.time),
          }),
        frameFields: (state) => state.frameFields(),
        record: recordCurves,
        parametersOf: (from, to) => this.parametersOf(from, to),
      },
      options,
    );
  }

  private chemicalEnergiesAt(time: number): number[] {
    return Array.from(this.chemicalAt([time]), (value) =>
      requireFinite(`chemicalEnergy at t = ${brief(time)}`, value),
    );
  }

  private parametersOf(from: number, to: number): Map<Scalar, number> {
    const { frequency, chemical } = this.body;
    const energies = this.chemicalEnergiesAt(to);
    return new Map([
      [frequency, to > from ? 1 / (to - from) : 0],
      ...chemical.map((key, k) => [key, energies[k]] as const),
    ]);
  }
}

/**
 * A phase field of martensite variants at finite strain, with viscous and rate-independent
 * dissipation (Rezaee-Hajidehi and Stupkiewicz, 2021). A 2D mesh is in plane strain.
 * @example
 * const crystal = micromorphicMartensite(mesh, {
 *   variants: [[1.05, 0.95]], elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
 *   interfaceEnergy: 400, interfaceLength: 4, mobility: 1, threshold: 5, chemicalEnergy: 10,
 * }).fix('y0').indenter('y1', { radius: 50, centre: [0, 50] });
 * const state = await crystal.moveIndenter({ y: -30 }).solve({ until: 6 });
 */
export function micromorphicMartensite(
  mesh: Mesh,
  options: MicromorphicOptions,
): MicromorphicMartensite {
  return new MicromorphicMartensite(mesh, options);
}
