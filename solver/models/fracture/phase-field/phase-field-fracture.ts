import { brief, requireChoice, requireKnownKeys, SolveError } from '../../../errors.ts';
import type { Term } from '../../../fem/assembler.ts';
import type { Equations } from '../../../fem/equations.ts';
import { Sampler, type Snapshot } from '../../../fem/sampler.ts';
import type { Space } from '../../../fem/space.ts';
import type { Scalar } from '../../../formula/scalar.ts';
import { SOLVER_CHOICES, type SolverChoice } from '../../../linalg/linear-solver.ts';
import { addScaled } from '../../../linalg/vector.ts';
import type { Mesh } from '../../../mesh/mesh.ts';
import { vectorField } from '../../../run/frame-fields.ts';
import { outputs } from '../../../run/outputs.ts';
import type { NewtonOptions, NewtonResult } from '../../../stepping/newton.ts';
import type { Solution } from '../../../stepping/stage-model.ts';
import { DegradingMesh } from '../body.ts';
import {
  DegradingBody,
  type Held,
  type Passes,
  passesOf,
  STAGGERED_OPTIONS,
  type StaggeredOptions,
} from '../degrading-body.ts';
import { approach, equilibrate } from '../descent.ts';
import { CrackSolver } from './crack-solver.ts';
import { ACCOUNT, FractureEnergies, pastFields, stepParameters } from './energies.ts';
import { type FractureSettings, type PhaseFieldFractureOptions, readOptions } from './options.ts';
import { repeatPasses } from './passes.ts';
import { FractureState } from './state.ts';
import { warnAtEnd, warnOfLongSteps } from './warnings.ts';

/** What the steps of one stage share. */
interface StageSolvers {
  readonly crack: CrackSolver;
  readonly passes: Passes;
  readonly steps: number;
}

const [AREA, SPEED, DEFECT, PASSES, UNSETTLED] = [0, 1, 2, 3, 4];

/** A body in which cracks are narrow bands of a phase field z, with 1 for intact and 0 for broken. */
export class PhaseFieldFracture extends DegradingBody<FractureState> {
  private readonly settings: FractureSettings;
  private readonly step: ReturnType<typeof stepParameters>;
  private readonly crackSpace: Space;
  private readonly crackTerms: readonly Term[];
  private readonly crackNodes: Int32Array;
  private readonly accounts: readonly Sampler[];
  /** ∫ Gc/ℓ, against which the residual of z is measured. */
  private readonly forceScale: number;
  private readonly leastDensity: number;
  /** For each node, the least z so far. */
  private readonly lowest: Float64Array;
  private readonly measures = new Float64Array(5);
  private hasStarted = false;
  /** Of the step that has just been solved, until its state is made. */
  private lastAccount?: Held;

  /** @internal */
  constructor(mesh: Mesh, options: PhaseFieldFractureOptions) {
    const [settings, step] = [readOptions(options), stepParameters()];
    const base = new DegradingMesh(mesh, options);
    const [motion, cracking] = (['displacement', 'integrity'] as const).map((sought) =>
      base.setting(sought, pastFields(mesh.dimension)),
    );
    const [energies, crackEnergies] = [motion, cracking].map(
      (setting) => new FractureEnergies(setting, settings, step),
    );
    const body = base.body(motion, (material) => energies.momentumLaw(material), [step.tau]);
    super(body, { isSudden: settings.isDynamic });
    this.settings = settings;
    this.step = step;
    this.requirePositiveEverywhere('toughness', settings.toughness);
    this.leastDensity = settings.isDynamic
      ? this.requirePositiveEverywhere('density', settings.density).reduce((a, b) => Math.min(a, b))
      : 0;
    this.crackSpace = cracking.space;
    this.crackTerms = body.parts.map((part) => crackEnergies.crackTerm(part));
    this.crackNodes = Int32Array.from(
      (options.cracks ?? []).flatMap((region) => Array.from(body.mesh.nodesIn(region))),
    );
    const problem = { parameters: Object.values(step), accuracy: 'mass' } as const;
    this.accounts = body.parts.map(
      ({ domain, material }) =>
        new Sampler(body.space, domain, problem, energies.account(material)),
    );
    this.forceScale = body.parts
      .map(({ domain }) => new Sampler(body.space, domain, problem, [energies.forceScale]))
      .reduce((sum, sampler) => sum + sampler.integrate(this.problem.solution)[0], 0);
    this.lowest = new Float64Array(body.mesh.nodeCount);
    this.setInitialValues(options.initial ?? {});
  }

  /**
   * Solves one stage, and returns its last state. With a density each step takes one pass, and
   * without one it passes until z has converged.
   * @example const state = await plate.solve({ until: 6, steps: 300, saveEvery: 5 });
   */
  async solve(options: StaggeredOptions<FractureState> = {}): Promise<FractureState> {
    requireKnownKeys('solve', options, STAGGERED_OPTIONS);
    const { settings, measures, lowest, body } = this;
    const {
      passes: given = settings.isDynamic ? 1 : 'converged',
      passTolerance,
      ...rest
    } = options;
    const passes = passesOf(given, passTolerance);
    const steps = options.steps ?? 1;
    if (!this.hasStarted) this.openCracks();
    const choice = requireChoice('solver', options.solver ?? 'auto', SOLVER_CHOICES);
    const crack = this.crackSolver(settings.isBounded, choice, settings.degradation.isConvex);
    try {
      measures[UNSETTLED] = 0;
      const state = await this.runStage(
        {
          isDynamic: settings.isDynamic,
          advice: 'Take shorter steps, or give the crack some viscosity.',
          state: { measures, lowest },
          prepare: ({ from, to, stage, lastStep }) => {
            const waveSpeed = Math.sqrt(body.stiffness / this.leastDensity);
            if (settings.isDynamic && passes.most === 1 && !lastStep && from === stage.start)
              warnOfLongSteps(to - from, waveSpeed, settings.length);
            return this.parametersOf(to - from, steps);
          },
          solveStep: (equations, gap, limits) =>
            this.solveStep({ crack, passes, steps }, equations, gap, limits),
          toState: (solution) => this.toState(solution),
          extraCurves: (own) => this.curvesOf(own),
          extraFields: (own) =>
            settings.isDynamic
              ? [vectorField('velocity', own.nodalVelocities(), body.mesh.dimension)]
              : [],
        },
        rest,
      );
      warnAtEnd(state, settings.length);
      if (measures[UNSETTLED] > 0)
        outputs.warn(
          `In ${measures[UNSETTLED]} steps z was still changing after the last of ${passes.most} passes, so the crack lags there.`,
        );
      return state;
    } finally {
      crack.equations.dispose();
    }
  }

  protected held({ values }: Snapshot): Held {
    const known = this.lastAccount;
    this.lastAccount = undefined;
    const { elastic, kinetic, crack } = known ?? this.integrate({ values, parameters: new Map() });
    return { elastic, kinetic, crack };
  }

  private integrate(snapshot: Snapshot): Record<(typeof ACCOUNT)[number], number> {
    const parts = this.accounts.map((sampler) => sampler.integrate(snapshot));
    const totals = ACCOUNT.map((name, k) => [name, parts.reduce((sum, own) => sum + own[k], 0)]);
    return Object.fromEntries(totals);
  }

  /** The displacement, z, their last values, and the velocity. */
  private fieldsIn(values: Float64Array): Float64Array[] {
    const { space } = this.body;
    return space.fields.map((field) => space.valuesOf(field, values));
  }

  private setInitialValues(initial: NonNullable<PhaseFieldFractureOptions['initial']>): void {
    const { mesh, formulas } = this.body;
    const [u, z, , lastZ, velocity] = this.fieldsIn(this.problem.solution.values);
    z.set(this.atNodes('The initial integrity', initial.integrity ?? 1, [0, 1]));
    for (const node of this.crackNodes) z[node] = 0;
    lastZ.set(z);
    for (const [name, target] of [['displacement', u] as const, ['velocity', velocity] as const]) {
      const [owner, given] = [`the initial ${name}`, initial[name]];
      if (given === undefined) continue;
      this.components(owner, given, formulas.scope).forEach((expression, c) =>
        this.atNodes(`A component of ${owner}`, expression ?? 0).forEach(
          (value, node) => (target[node * mesh.dimension + c] = value),
        ),
      );
    }
  }

  private crackSolver(isBounded: boolean, choice: SolverChoice, isLocal = false): CrackSolver {
    return new CrackSolver(this.crackSpace, this.crackTerms, {
      ties: this.problem.conditions.tiedNodes,
      heldNodes: this.crackNodes,
      isConvexified: this.step.isConvexified,
      isBounded,
      choice,
      isLocal,
    });
  }

  /** Gives the named cracks their profile, that of least energy, unless the initial z lies lower. */
  private openCracks(): void {
    const { values } = this.problem.solution;
    const [, z, , lastZ] = this.fieldsIn(values);
    if (this.crackNodes.length > 0) {
      const solver = this.crackSolver(false, 'auto');
      try {
        solver.equations.values.set(values);
        this.fieldsIn(solver.equations.values)[0].fill(0);
        const { tau, viscosity, penalty, isConvexified } = this.step;
        const still = [viscosity, penalty, isConvexified].map((key) => [key, 0] as const);
        solver.equations.parameters = new Map([[tau, 1], ...still]);
        const fault = solver.solve(1e-12 * this.forceScale);
        if (fault) throw new SolveError(`The cracks found no profile: ${fault.text}.`);
        z.set(solver.z.map((own, node) => Math.max(0, Math.min(own, z[node]))));
      } finally {
        solver.equations.dispose();
      }
    }
    lastZ.set(z);
    this.lowest.set(z);
    this.measures[AREA] = this.integrate({ values, parameters: new Map() }).area;
    this.hasStarted = true;
  }

  private parametersOf(tau: number, steps: number): Map<Scalar, number> {
    const { step, settings } = this;
    return new Map([
      [step.tau, tau],
      [step.viscosity, settings.viscosity(tau)],
      [step.penalty, settings.penalty * steps],
      [step.isConvexified, 0],
    ]);
  }

  /** z with the last displacement, then the displacement with that z, and then perhaps both again. */
  private solveStep(
    { crack, passes, steps }: StageSolvers,
    equations: Equations,
    gap: Float64Array,
    options: NewtonOptions,
  ): NewtonResult {
    const { values, parameters } = equations;
    const before = this.problem.solution.values;
    const [u, z, lastU, lastZ, velocity] = this.fieldsIn(values);
    const [oldU, oldZ, , olderZ, oldVelocity] = this.fieldsIn(before);
    addScaled(values, values, 1, gap);
    lastU.set(oldU);
    lastZ.set(oldZ);
    velocity.set(oldVelocity);

    const [crackU] = this.fieldsIn(crack.equations.values);
    crack.equations.values.set(values);
    crack.equations.parameters = parameters;
    crackU.set(oldU);
    // Against the penalty z heals at a steady rate, and Newton's method is slow to find that anew.
    crack.z.set(oldZ.map((own, node) => Math.max(own, 2 * own - olderZ[node])));
    crack.clip(crack.z);
    // Summed over the steps, the residuals stay below the tolerance.
    const tolerance = (options.tolerance * this.forceScale) / steps;
    let result: NewtonResult = { iterations: 0, residual: NaN, scale: options.leastScale };
    const solveDisplacement = (isRough: boolean): NewtonResult['fault'] => {
      z.set(crack.z);
      result = isRough
        ? { ...result, fault: approach(equations) }
        : equilibrate(equations, { ...options, leastScale: result.scale });
      crackU.set(u);
      return result.fault;
    };
    // The last step's passes have solved for z at its displacement already.
    const isSolved = passes.mustConverge && this.settings.isBounded;
    const firstFault = (isSolved ? undefined : crack.solve(tolerance)) ?? solveDisplacement(false);
    if (firstFault) return { ...result, fault: firstFault };
    const reactions = equations.forces.slice();
    const { fault, count, change } = repeatPasses(
      {
        z: crack.z,
        solveCrack: (isRough) => crack.solve(isRough ? undefined : tolerance),
        solveDisplacement,
        clip: (own) => crack.clip(own),
      },
      passes,
    );
    if (fault) return { ...result, fault };
    if (count > 1 && change > passes.tolerance) {
      const text = `z still changes by ${brief(change)} after ${count} passes`;
      if (passes.mustConverge) return { ...result, fault: { text } };
      this.measures[UNSETTLED]++;
    }

    const tau = parameters.get(this.step.tau) ?? NaN;
    for (let k = 0; k < u.length; k++) velocity[k] = (u[k] - oldU[k]) / tau;
    const { dissipated, area, defect } = (this.lastAccount = this.integrate(equations));
    this.book(equations, reactions, dissipated);
    const { measures, lowest } = this;
    measures.set([area, (area - measures[AREA]) / tau, measures[DEFECT] + defect, count]);
    for (let node = 0; node < z.length; node++) lowest[node] = Math.min(lowest[node], z[node]);
    return { ...result, iterations: count, method: 'staggered' };
  }

  private toState(solution: Solution): FractureState {
    const { measures, lowest } = this;
    const [, z] = this.fieldsIn(solution.values);
    return new FractureState(
      this.body,
      solution,
      this.energiesOf(solution),
      {
        crackArea: measures[AREA],
        crackSpeed: measures[SPEED],
        convexityDefect: measures[DEFECT],
        passes: measures[PASSES],
        healing: z.reduce((most, own, node) => Math.max(most, own - lowest[node]), 0),
      },
      this.settings.length,
    );
  }

  private curvesOf(state: FractureState): [string, string, number][] {
    const { isDynamic, isBounded, degradation } = this.settings;
    const curves: [string, string, number][] = [['Crack area', 'Area', state.crackArea]];
    if (isDynamic) curves.push(['Growth of the crack area', 'Area over time', state.crackSpeed]);
    if (!isBounded) curves.push(['Healing', 'Largest rise of z', state.healing]);
    if (!degradation.isConvex) curves.push(['Convexity defect', 'Energy', state.convexityDefect]);
    return curves;
  }
}

/**
 * Brittle fracture by a phase field: quasi-static, or with a density dynamic and visco-elastic.
 * @example
 * const plate = phaseFieldFracture(mesh, { material, toughness: 2.7, length: 0.015, split: 'spectral' })
 *   .fix('y0')
 *   .move('y1', { x: 0, y: 0.007 });
 * const state = await plate.solve({ steps: 70 });
 */
export function phaseFieldFracture(
  mesh: Mesh,
  options: PhaseFieldFractureOptions,
): PhaseFieldFracture {
  return new PhaseFieldFracture(mesh, options);
}
