import { InputError } from '../../../errors.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import { type EvolutionOptions, EvolvingBody } from '../../micromorphic/evolution.ts';
import { AT_REST, continued, startingFrom, type VelocityGradient } from './mean-deformation.ts';
import type { TwinningOptions } from './options.ts';
import { compileResults, type Results } from './results.ts';
import { buildSpecimen, setStart, type Specimen } from './specimen.ts';
import { TwinningState } from './state.ts';

function recordCurves(state: TwinningState): void {
  const { equivalentStrain: strain, twinFraction } = state;
  const x = 'Equivalent strain';
  curve('Stress and strain', { x, y: 'Equivalent stress' }).add(strain, state.meanStress.vonMises);
  curve('Twins', { x, y: 'Share of the volume' }).add(strain, twinFraction);
  curve('Mechanisms', { x, y: 'Mean shear' }).add(strain, {
    twinning: state.body.metal.twinShear * twinFraction,
    ...state.slips,
  });
  curve('Stored energy', { x, y: 'Energy' }).add(strain, {
    elastic: state.energies.elastic,
    interface: state.energies.interface,
    hardening: state.energies.hardening,
  });
}

/** A crystal that twins and slips, with its supports and loads. Each `solve` is a stage. */
export class TwinningCrystal extends EvolvingBody<Specimen> {
  private readonly results: Results;
  private readonly startTime?: number;
  private imposed = AT_REST;

  /** @internal */
  constructor(mesh: Mesh, options: TwinningOptions) {
    super(buildSpecimen(mesh, options));
    this.results = compileResults(this.body);
    setStart(this.body, options, this.problem.solution);
    // The coupling penalty pulls at the sharp edge of a nucleus.
    const { twinThreshold = 0, twinRate, couplingPenalty } = this.body.metal;
    if (options.nuclei?.length) this.startTime = (2 * twinThreshold) / (twinRate * couplingPenalty);
  }

  /**
   * Makes the body a periodic cell, and gives it a mean velocity gradient from now on. Unless
   * `periodic` has been called, it ties `x0` to `x1` and `y0` to `y1`. The cell needs no support.
   * @example await crystal.deform({ rate: 0.01, angle: 22.5 }).solve({ until: 4 })
   */
  deform(velocityGradient: VelocityGradient): this {
    const { conditions, solution } = this.problem;
    const imposed = continued(this.imposed, solution.time, velocityGradient);
    if (conditions.tiedNodes.length === 0) this.periodic('x0', 'x1').periodic('y0', 'y1');
    if (conditions.supports.length === 0) {
      const pin = conditions.tiedNodes[0].subarray(0, 1);
      for (const axis of [0, 1])
        conditions.support('the cell', this.body.space.fields[0], axis, undefined, pin);
    }
    this.imposed = imposed;
    return this;
  }

  /** Follows twins and slip up to the time `until`, and returns the last state. */
  async solve(options: EvolutionOptions<TwinningState> = {}): Promise<TwinningState> {
    this.takeOverDeformation();
    const { body, results, imposed } = this;
    const meanDeformation = Float64Array.from(imposed(this.problem.solution.time).flat());
    this.requireSupported();
    outputs.usesMethod('twinning-plasticity');
    outputs.view({ field: 'lattice angle', colours: 'cyclic', range: [-45, 135], warp: 1 }, true);
    return this.evolve(
      {
        terms: [body.term],
        startTime: this.startTime,
        state: imposed === AT_REST ? {} : { meanDeformation },
        advice: 'A finer mesh, a lower twinSpeed or slipRate, or more hardening may help.',
        toState: (solution, course) =>
          new TwinningState(body, solution, {
            ...course,
            results,
            imposed: imposed(solution.time),
          }),
        frameFields: (state) => state.frameFields(),
        record: recordCurves,
        parametersOf(from, to) {
          meanDeformation.set(imposed(to).flat());
          return new Map([
            [body.duration, to - from],
            ...Array.from(meanDeformation, (entry, k) => [body.mean[k], entry] as const),
          ]);
        },
      },
      options,
    );
  }

  /** The nodes of a cell hold only what it moves besides its mean deformation. */
  private takeOverDeformation(): void {
    const { start } = outputs;
    if (!start?.state.meanDeformation) return;
    if (this.imposed === AT_REST)
      throw new InputError(
        `The final state of ${start.source} is that of a periodic cell. Call deform before solve; { rate: 0 } holds the cell as it is.`,
      );
    this.imposed = startingFrom(start.state.meanDeformation, this.imposed);
  }
}

/**
 * A phase field of twinning with slip in matrix and twin, at finite plane strain (Rezaee-Hajidehi,
 * Sadowski and Stupkiewicz, 2022). A linear mesh is made quadratic.
 * @example
 * const crystal = twinningCrystal(mesh, {
 *   twin: { cOverA: 1.624 }, elasticity: { young: 45e3, poisson: 0.29 },
 *   strengths: { twin: 15, basal: 15 }, slipRate: 1, twinSpeed: 100,
 *   interfaceEnergy: 150, interfaceLength: 5, nuclei: [{ centre: [50, 50], radius: 10 }],
 * });
 * const state = await crystal.deform({ rate: 0.01 }).solve({ until: 3 });
 */
export function twinningCrystal(mesh: Mesh, options: TwinningOptions): TwinningCrystal {
  return new TwinningCrystal(mesh, options);
}
