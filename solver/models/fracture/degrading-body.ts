/** What the damage and the fracture model share: stages, the energy account, frames and charts. */
import { brief, briefPoint, InputError, requireCount, requirePositive } from '../../errors.ts';
import { Equations } from '../../fem/equations.ts';
import { numberUnknowns } from '../../fem/numbering.ts';
import type { Value } from '../../fem/place-formula.ts';
import type { Snapshot } from '../../fem/sampler.ts';
import { constant, less, type Scalar } from '../../formula/scalar.ts';
import type { FrameField } from '../../run/events.ts';
import { scalarField } from '../../run/frame-fields.ts';
import { outputs } from '../../run/outputs.ts';
import { curve } from '../../run/reporting.ts';
import { type ShownOptions, showsOf } from '../../stepping/options.ts';
import type { SolveOptions, StageModel } from '../../stepping/stage-model.ts';
import { SOLVE_OPTIONS } from '../../stepping/staged-problem.ts';
import type { Body } from '../solid/body.ts';
import { LoadedBody } from '../solid/loaded-body.ts';
import { chartForces, seriesOf } from '../solid/reaction-chart.ts';
import { frameFields, warnOfLargeStrain } from '../solid/recording.ts';
import type { DamageState, Energies } from './state.ts';

export interface StaggeredOptions<State> extends SolveOptions<State>, ShownOptions {
  /**
   * How often a step solves for the two fields in turn: at most so many times, or until z no longer
   * changes. With 1, z lags behind unless the steps are short.
   */
  passes?: number | 'converged';
  /** The largest change of z in a pass that counts as none. The default is 1e-4. */
  passTolerance?: number;
}

export const STAGGERED_OPTIONS = [...SOLVE_OPTIONS, 'passes', 'passTolerance', 'shows', 'label'];

export interface Passes {
  readonly most: number;
  readonly mustConverge: boolean;
  readonly tolerance: number;
}

const MOST_PASSES = 5000;

export function passesOf(passes: number | 'converged', tolerance = 1e-4): Passes {
  const mustConverge = passes === 'converged';
  return {
    most: mustConverge ? MOST_PASSES : requireCount("passes, unless it is 'converged',", passes),
    mustConverge,
    tolerance: requirePositive('passTolerance', tolerance),
  };
}

/** The energies that a state holds. */
export type Held = Pick<Energies, 'elastic' | 'kinetic' | 'crack'>;

/** A model's part of a stage. */
export interface Scheme<State> extends Pick<
  StageModel<State>,
  'solveStep' | 'prepare' | 'state' | 'toState' | 'advice'
> {
  readonly isDynamic: boolean;
  extraFields?(state: State): FrameField[];
  /** More curves over time, each with its title, its axis and its present value. */
  extraCurves?(state: State): (readonly [string, string, number])[];
}

const CHARTED = ['work', 'elastic', 'crack', 'kinetic', 'dissipated', 'lost'] as const;

const sumOf = ({ elastic, kinetic, crack }: Held): number => elastic + kinetic + crack;

export abstract class DegradingBody<State extends DamageState> extends LoadedBody<Body> {
  /** The energy at the start, and the work, dissipation, loss and largest gain since. */
  private readonly account = Float64Array.of(NaN, 0, 0, 0, 0);
  /** Whose forces are the loads alone. */
  private loads?: Equations;

  protected abstract held(snapshot: Snapshot): Held;

  protected energiesOf(snapshot: Snapshot): Energies {
    const held = this.held(snapshot);
    if (Number.isNaN(this.account[0])) this.account[0] = sumOf(held);
    const [start, work, dissipated, lastLost, lastGained] = this.account;
    const lost = start + work - dissipated - sumOf(held);
    const gained = Math.max(lastGained, lastLost - lost);
    this.account.set([lost, gained], 3);
    return { ...held, work, dissipated, lost, gained };
  }

  /**
   * Books a step that has ended in `equations`. The `reactions` are those of its first pass: later
   * passes only lower the energy, so the inequality holds however far they take the crack.
   */
  protected book(equations: Equations, reactions: Float64Array, dissipated: number): void {
    const { loads } = this;
    const { values } = equations;
    if (loads) {
      loads.values.set(values);
      loads.parameters = equations.parameters;
      loads.evaluate();
    }
    const before = this.problem.solution.values;
    for (let k = 0; k < this.body.space.fields[1].offset; k++) {
      const load = (loads?.forces[k] ?? 0) + (equations.nodalForces?.[k] ?? 0);
      this.account[1] += (reactions[k] - load) * (values[k] - before[k]);
    }
    this.account[2] += dissipated;
  }

  /** A formula of place, at each node of the mesh. */
  protected atNodes(name: string, value: Value | Scalar, limits?: [number, number]): Float64Array {
    const { mesh, formulas } = this.body;
    const nodes = mesh.bodyNodes();
    const expression = typeof value === 'object' ? value : formulas.scalar(name, value);
    const given = formulas.atNodes(expression, nodes).at(0);
    const [low, high] = limits ?? [-Number.MAX_VALUE, Number.MAX_VALUE];
    const values = new Float64Array(mesh.nodeCount).fill(given[0]);
    nodes.forEach((node, k) => {
      values[node] = given[k];
      if (given[k] >= low && given[k] <= high) return;
      const place = briefPoint(mesh.point(node).slice(0, mesh.dimension));
      const wanted = !limits
        ? 'be finite'
        : high < Number.MAX_VALUE
          ? `lie between ${low} and ${high}`
          : 'be positive';
      throw new InputError(`${name} must ${wanted}, but is ${brief(given[k])} at ${place}.`);
    });
    return values;
  }

  protected requirePositiveEverywhere(name: string, value: Value): Float64Array {
    return this.atNodes(name, value, [Number.MIN_VALUE, Number.MAX_VALUE]);
  }

  protected async runStage(scheme: Scheme<State>, given: StaggeredOptions<State>): Promise<State> {
    const { label, shows: _, ...options } = given;
    const shows = showsOf(given);
    const { body, problem } = this;
    const { conditions } = problem;
    if (!scheme.isDynamic) this.requireSupported();
    outputs.usesMethod('damage-fracture');
    outputs.view({ field: 'damage' }, true);
    const { loadTerms } = conditions;
    const loads =
      loadTerms.length > 0
        ? new Equations(body.space, numberUnknowns(body.space, []), loadTerms, new Int32Array(), {
            choice: 'direct',
          })
        : undefined;
    this.loads ??= loads;
    try {
      const state = await problem.solve(
        {
          ...scheme,
          terms: body.parts,
          saddlePoint: false,
          valueSize: 0,
          state: { ...scheme.state, account: this.account },
          frameFields: (own) => [
            ...frameFields(body, own),
            ...integrityFields(own),
            ...(scheme.extraFields?.(own) ?? []),
          ],
          record: (own) => {
            if (shows !== 'nothing' && outputs.isRecording) this.chart(scheme, own, label);
          },
        },
        { maxIterations: 100, ...options, ...(shows !== 'all' && { saveEvery: 0 }) },
      );
      warnOfLargeStrain(body, problem.solution, less(constant(0.5), body.space.fields[1].value[0]));
      return state;
    } finally {
      if (this.loads === loads) this.loads = undefined;
      loads?.dispose();
    }
  }

  private chart(scheme: Scheme<State>, state: State, label?: string): void {
    const { time, energies } = state;
    chartForces(
      state,
      this.problem.conditions.supports,
      scheme.isDynamic ? 't' : 'Displacement',
      label,
    );
    const balance = curve('Energies', { x: 't', y: 'Energy' });
    for (const name of CHARTED)
      if (name !== 'kinetic' || scheme.isDynamic)
        balance.add(time, { [seriesOf(name, label)]: energies[name] });
    for (const [title, y, value] of scheme.extraCurves?.(state) ?? [])
      curve(title, { x: 't', y }).add(time, { [label ?? y]: value });
  }
}

function integrityFields(state: DamageState): FrameField[] {
  const integrity = state.nodalIntegrities();
  return [
    scalarField(
      'damage',
      integrity.map((z) => 1 - z),
    ),
    scalarField('integrity', integrity),
  ];
}
