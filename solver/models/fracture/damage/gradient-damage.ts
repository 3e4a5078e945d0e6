import { brief, requireKnownKeys, requirePositive, requireWithin } from '../../../errors.ts';
import type { Equations } from '../../../fem/equations.ts';
import type { Value } from '../../../fem/place-formula.ts';
import { Sampler, type Snapshot } from '../../../fem/sampler.ts';
import type { PointFunction } from '../../../formula/compile.ts';
import { addScaled, maximumNorm } from '../../../linalg/vector.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { Simplices } from '../../../mesh/simplices.ts';
import { outputs } from '../../../run/outputs.ts';
import type { NewtonOptions, NewtonResult } from '../../../stepping/newton.ts';
import { DEGRADING_OPTIONS, DegradingMesh, type DegradingOptions } from '../body.ts';
import { DEFAULT_DEGRADATION, Degradation } from '../degradation.ts';
import {
  DegradingBody,
  type Held,
  type Passes,
  passesOf,
  STAGGERED_OPTIONS,
  type StaggeredOptions,
} from '../degrading-body.ts';
import { equilibrate } from '../descent.ts';
import { DamageState } from '../state.ts';
import { type DamageConstants, DamageMinimiser } from './minimiser.ts';

export interface GradientDamageOptions extends DegradingOptions {
  /** a₁, the energy that a unit of volume dissipates as z falls by 1: a number, or a formula of the place. */
  threshold: Value;
  /** The r of the gradient term κ |∇z|ʳ/r. The default, 1, is the total variation, which lets z jump. */
  exponent?: number;
  /** κ. The default is 1. */
  gradientWeight?: number;
  /** The integrity z at the start, as a formula of the place. The default is 1. */
  initial?: { integrity?: Value };
}

export interface DamageSolveOptions extends StaggeredOptions<DamageState> {
  /** On the residual of ADMM, which is about the root mean square error of z. The default is 1e-5. */
  damageTolerance?: number;
}

/** A body that softens where it is strained, at no rate of its own. */
export class GradientDamage extends DegradingBody<DamageState> {
  private readonly constants: DamageConstants;
  private readonly simplices: Simplices;
  private readonly factor: PointFunction;
  private readonly drives: readonly Sampler[];
  /** For each cell of the mesh, its place among those of the body. */
  private readonly indexOf: Int32Array;
  private minimiser!: DamageMinimiser;

  /** @internal */
  constructor(mesh: Mesh, options: GradientDamageOptions) {
    const base = new DegradingMesh(mesh, options);
    // w(z) is interpolated between the nodes, as the problem for z integrates it.
    const setting = base.setting('displacement', { 'stiffness factor': 1 });
    const [u, , factor] = setting.space.fields;
    const body = base.body(setting, (material) => ({
      elastic: setting.respond(material, u),
      factor: factor.value[0],
    }));
    super(body);
    const { degradation = DEFAULT_DEGRADATION, initial = {} } = options;
    requireKnownKeys('initial', initial, ['integrity']);
    this.simplices = new Simplices('gradientDamage', body.mesh);
    this.constants = {
      degradation: new Degradation('degradation', degradation, options.constants),
      threshold: this.requirePositiveEverywhere('threshold', options.threshold),
      exponent: requireWithin('exponent', options.exponent ?? 1, 1, 10),
      weight: requirePositive('gradientWeight', options.gradientWeight ?? 1),
    };
    this.factor = this.constants.degradation.compile(0);
    this.drives = body.parts.map(
      ({ domain, material }) =>
        new Sampler(body.space, domain, { parameters: [], accuracy: 'stiffness' }, [
          setting.respond(material, u).tensile,
        ]),
    );
    const { bodyCells, cellCount } = body.mesh.topology;
    this.indexOf = new Int32Array(cellCount);
    bodyCells.forEach((cell, index) => (this.indexOf[cell] = index));
    const z = this.atNodes('The initial integrity', initial.integrity ?? 1, [0, 1]);
    this.setIntegrity(this.problem.solution.values, z);
  }

  /**
   * Solves one stage, and returns its last state. By default each step takes one pass.
   * @example const state = await plate.solve({ steps: 60 });
   */
  async solve(options: DamageSolveOptions = {}): Promise<DamageState> {
    requireKnownKeys('solve', options, [...STAGGERED_OPTIONS, 'damageTolerance']);
    const { passes: given = 1, passTolerance, damageTolerance = 1e-5, ...rest } = options;
    const passes = passesOf(given, passTolerance);
    const tolerance = requirePositive('damageTolerance', damageTolerance);
    const { tiedNodes } = this.problem.conditions;
    const minimiser = new DamageMinimiser(this.simplices, this.constants, tiedNodes);
    this.minimiser = minimiser;
    try {
      return await this.runStage(
        {
          isDynamic: false,
          advice: 'Take shorter steps, or a larger damageTolerance.',
          state: minimiser.state,
          solveStep: (equations, gap, limits) =>
            this.solveStep(passes, tolerance, equations, gap, limits),
          toState: (solution) => new DamageState(this.body, solution, this.energiesOf(solution)),
        },
        rest,
      );
    } finally {
      minimiser.dispose();
    }
  }

  protected held(snapshot: Snapshot): Held {
    const { parts } = this.body;
    return {
      elastic: parts.reduce((sum, part) => sum + part.sampler('energy').integrate(snapshot)[0], 0),
      kinetic: 0,
      crack: this.thickness * this.minimiser.gradientEnergy(this.integrityIn(snapshot.values)),
    };
  }

  private get thickness(): number {
    return this.body.kinematics.weight.value;
  }

  private integrityIn(values: Float64Array): Float64Array {
    const { space } = this.body;
    return space.valuesOf(space.fields[1], values);
  }

  private setIntegrity(values: Float64Array, z: Float64Array): void {
    const [, integrity, factor] = this.body.space.fields;
    values.set(z, integrity.offset);
    values.set(this.factor(z), factor.offset);
  }

  private tensileEnergies(snapshot: Snapshot): Float64Array {
    const energies = new Float64Array(this.simplices.count);
    for (const sampler of this.drives)
      sampler.forEachBatch(snapshot, ({ batch, data }) =>
        batch.cells.forEach((cell, item) => (energies[this.indexOf[cell]] = data[2 * item + 1])),
      );
    return energies;
  }

  /** The displacement with the last z, then z with that displacement, and then perhaps both again. */
  private solveStep(
    passes: Passes,
    tolerance: number,
    equations: Equations,
    gap: Float64Array,
    options: NewtonOptions,
  ): NewtonResult {
    const { minimiser } = this;
    const { values } = equations;
    const last = this.integrityIn(this.problem.solution.values);
    const z = last.slice();
    addScaled(values, values, 1, gap);
    this.setIntegrity(values, z);
    let reactions: Float64Array | undefined;
    for (let pass = 1, iterations = 0; ; pass++) {
      const result = equilibrate(equations, options);
      const fault =
        result.fault ?? minimiser.solve(z, last, this.tensileEnergies(equations), tolerance);
      if (fault) return { ...result, fault };
      reactions ??= equations.forces.slice();
      iterations += minimiser.iterations;
      const change = maximumNorm(this.integrityIn(values).map((own, node) => own - z[node]));
      this.setIntegrity(values, z);
      outputs.emit({ type: 'iteration', iteration: pass - 1, residual: change });
      if (change > passes.tolerance && pass < passes.most) continue;
      const lag = `z still changes by ${brief(change)} after ${pass} passes`;
      const lags = change > passes.tolerance && pass > 1;
      if (lags && passes.mustConverge) return { ...result, fault: { text: lag } };
      this.book(equations, reactions, this.thickness * minimiser.dissipation(z, last));
      return { ...result, iterations, method: lags ? `ADMM; ${lag}` : 'ADMM' };
    }
  }
}

/**
 * Rate-independent damage with a gradient term: the total variation for zones with a sharp edge, or
 * a power of the gradient for smooth ones.
 * @example
 * const plate = gradientDamage(mesh, { material, degradation: '0.01 + z^2', threshold: 1, gradientWeight: 0.01 });
 * const state = await plate.fix('y0').move('y1', { y: 0.06 }).solve({ steps: 60 });
 */
export function gradientDamage(mesh: Mesh, options: GradientDamageOptions): GradientDamage {
  const keys = [...DEGRADING_OPTIONS, 'threshold', 'exponent', 'gradientWeight', 'initial'];
  requireKnownKeys('gradientDamage', options, keys);
  return new GradientDamage(mesh, options);
}
