/** Takes one step: pairs the nodes, and solves. */
import { briefPoint } from '../../../errors.ts';
import type { Term } from '../../../fem/assembler.ts';
import { Equations, type Fault } from '../../../fem/equations.ts';
import type { Form } from '../../../fem/form.ts';
import { numberUnknowns } from '../../../fem/numbering.ts';
import { ZERO } from '../../../formula/scalar.ts';
import type { SolverChoice } from '../../../linalg/linear-solver.ts';
import { dotProduct } from '../../../linalg/small-matrix.ts';
import { addScaled } from '../../../linalg/vector.ts';
import { shareOfStage, type Stage } from '../../../stepping/conditions.ts';
import { ContactSystem } from './contact-system.ts';
import { describeInterface, type Interface } from './interfaces.ts';
import { type IterationOptions, type NESTINGS, settle, type StepResult } from './iterations.ts';
import type { Loading } from './loading.ts';
import { type Moment, NUMBERS, packPairs } from './moment.ts';
import { findPairs, type Pair, tangential } from './pairs.ts';
import { motionOf, startTouch, STATUSES, type Touch } from './status.ts';

export interface StepSettings extends Omit<IterationOptions, 'leastScale' | 'valueSize'> {
  readonly nesting: (typeof NESTINGS)[number];
  readonly solver: SolverChoice;
}

export interface Step {
  readonly loading: Loading;
  readonly moment: Moment;
  /** With their gaps at the end of the step. */
  readonly interfaces: readonly Interface[];
  readonly stage: Pick<Stage, 'start' | 'end'>;
  readonly from: number;
  readonly to: number;
  /** Whether the last step's rate is a good guess for this one. */
  readonly extrapolates: boolean;
  /** Nodal forces that act besides the loads. */
  readonly props?: Float64Array;
}

/** In edges: a gap that counts as none at first, and the most that one step may overlap or slide. */
const [TOUCHING, DEEPEST, LONGEST_SLIP] = [1e-6, 0.25, 1];

const withoutTangent = new WeakMap<Form, Form>();

/** The constant matrix leaves out how loads follow the surface, and so stays symmetric. */
function deadLoad(term: Term): Term {
  const { form } = term;
  const own = withoutTangent.get(form) ?? {
    ...form,
    tangent: form.tangent.map((row) => row.map(() => ZERO)),
    symmetric: true,
  };
  withoutTangent.set(form, own);
  return { ...term, form: own };
}

export const linksOf = (pairs: readonly Pair[]): Int32Array =>
  Int32Array.from(pairs.flatMap(({ master, slave }) => [slave, master]));

export class Stepper {
  private readonly settings: StepSettings;
  private known?: { loading: Loading; links: string; equations: Equations; unknownOf: Int32Array };

  constructor(settings: StepSettings) {
    this.settings = settings;
  }

  take(step: Step): { moment: Moment; result: StepResult; touches: readonly Touch[] } | Fault {
    const system = this.systemFor(step);
    if ('text' in system) return system;
    const { loading, moment, to } = step;
    const { body, conditions } = loading;
    const { equations, touches } = system.step;
    const stage = { ...step.stage, startValues: moment.startValues };
    const options = {
      ...this.settings,
      leastScale: moment.numbers[NUMBERS.peakForce],
      valueSize: body.cellSize,
    };
    const solve = (mayYield: number): StepResult | Fault => {
      equations.parameters = new Map(equations.parameters).set(body.mayYield, mayYield);
      const gap = conditions.gap(stage, to, equations.values);
      const own = gap instanceof Float64Array ? settle(system, gap, options) : gap;
      return 'text' in own ? own : (own.fault ?? own);
    };
    const elastic = this.settings.nesting === 'elastic' ? solve(0) : { iterations: 0, passes: 0 };
    if ('text' in elastic) return elastic;
    const result = solve(1);
    if ('text' in result) return result;
    result.iterations += elastic.iterations;
    result.passes += elastic.passes;
    return (
      this.findOverreach(step, system) ?? {
        moment: this.momentAfter(step, system, result),
        result,
        touches,
      }
    );
  }

  /** The nodal forces that would hold a step's first guess in equilibrium. */
  imbalance(step: Step): Float64Array | Fault {
    const system = this.systemFor(step);
    if ('text' in system) return system;
    system.arrange(new Float64Array(system.values.length));
    return system.evaluate() ?? system.imbalance();
  }

  dispose(): void {
    this.known?.equations.dispose();
    this.known = undefined;
  }

  /** The step's equations at its first guess. */
  private systemFor(step: Step): ContactSystem | Fault {
    const { loading, moment, interfaces, from, to } = step;
    const { body, conditions, held } = loading;
    const stage = { ...step.stage, startValues: moment.startValues };
    const pairs = findPairs(body, interfaces, moment.values);
    const { equations, unknownOf } = this.equationsFor(loading, pairs);
    const { values } = equations;

    const extrapolates = step.extrapolates && this.settings.nesting === 'previous';
    addScaled(values, moment.values, extrapolates ? to - from : 0, moment.rate);
    for (const { now, old } of body.stepped)
      body.space.valuesOf(old, values).set(body.space.valuesOf(now, moment.values));
    const before = body.temperaturesIn(moment.startValues);
    body.temperaturesIn(values).set(loading.heating?.(to, stage, before) ?? before);
    const cold = body.temperaturesIn(values).findIndex((value) => !Number.isFinite(value));
    if (cold >= 0)
      return {
        text: `the temperature is NaN or infinite at ${briefPoint(body.mesh.point(cold))}`,
        isBadNumber: true,
      };
    equations.history.set(moment.history);
    equations.latest.set(moment.history);
    equations.parameters = conditions.parametersAt(stage, to).set(body.mayYield, 1);
    equations.nodalForces = moment.released.map(
      (force, k) => force * (shareOfStage(stage, to) - 1) - (step.props?.[k] ?? 0),
    );

    const touches = pairs.map((pair) => {
      const known = STATUSES[Math.round(moment.guesses[pair.slave])];
      const motion = motionOf(pair, values, moment.values);
      const closes = pair.gap + dotProduct(motion, pair.normal) <= TOUCHING * pair.edge;
      const isClosed = closes || (known !== 'open' && pair.gap < DEEPEST * pair.edge);
      const guess = !isClosed ? 'open' : known === 'stick' ? 'stick' : 'slip';
      return startTouch(pair, Boolean(interfaces[pair.index].shearLimit), guess, motion);
    });
    const start = moment.values;
    return new ContactSystem({
      body,
      equations,
      unknownOf,
      held,
      interfaces,
      touches,
      start,
      time: to,
    });
  }

  /** The matrix's pattern follows the pairs, so it lasts for as long as they do. */
  private equationsFor(
    loading: Loading,
    pairs: readonly Pair[],
  ): { equations: Equations; unknownOf: Int32Array } {
    const links = linksOf(pairs);
    if (this.known?.loading === loading && this.known.links === links.join()) return this.known;
    this.dispose();
    const { space, parts, stepped } = loading.body;
    const { matrix, solver: choice } = this.settings;
    const numbering = numberUnknowns(space, [links], { keepsApart: true });
    const terms = [
      ...parts.map(({ domain, forms }) => ({
        label: 'a material',
        domain,
        form: forms[matrix],
        inadmissible: "is inverted, strained too far for one step, or beyond its material's law",
      })),
      ...loading.conditions.loadTerms.map((term) =>
        matrix === 'constant' ? deadLoad(term) : term,
      ),
    ];
    const { unknownOf } = numbering;
    const fixed = Int32Array.from(loading.held, (index) => unknownOf[index]);
    const equations = new Equations(space, numbering, terms, fixed, {
      choice,
      saddlePoint: stepped.length > 2,
    });
    this.known = { loading, links: links.join(), equations, unknownOf };
    return this.known;
  }

  /** Pairs and normals are those of the step's start, so a step must not go far beyond them. */
  private findOverreach(
    { loading: { body }, interfaces }: Step,
    system: ContactSystem,
  ): Fault | undefined {
    const slider = system.step.touches.find(
      (touch) =>
        touch.status === 'slip' &&
        Math.hypot(...tangential(system.motionOf(touch), touch.normal)) > LONGEST_SLIP * touch.edge,
    );
    const pair =
      slider ??
      findPairs(body, interfaces, system.values).find(({ gap, edge }) => gap < -DEEPEST * edge);
    if (!pair) return undefined;
    const place = briefPoint(body.mesh.point(pair.slave).slice(0, body.mesh.dimension));
    const trouble = slider ? 'slide by more than an edge in one step' : 'pass through each other';
    return { text: `${describeInterface(interfaces[pair.index])} ${trouble} near ${place}` };
  }

  private momentAfter(
    { moment, from, to }: Step,
    system: ContactSystem,
    result: StepResult,
  ): Moment {
    const { equations, touches, body } = system.step;
    const guesses = new Float64Array(body.mesh.nodeCount);
    for (const { slave, status } of touches)
      guesses[slave] = Math.max(guesses[slave], STATUSES.indexOf(status));
    const numbers = moment.numbers.slice();
    numbers[NUMBERS.peakForce] = result.scale;
    numbers[NUMBERS.iterations] = result.iterations;
    numbers[NUMBERS.passes] = result.passes;
    const settled = touches.map((touch) => {
      const motion = system.motionOf(touch);
      return {
        ...touch,
        gap: touch.gap + dotProduct(motion, touch.normal),
        slip: tangential(motion, touch.normal),
      };
    });
    return {
      ...moment,
      values: system.values.slice(),
      history: equations.latest.slice(),
      forces: system.reactions(),
      rate:
        to > from
          ? system.values.map((value, k) => (value - moment.values[k]) / (to - from))
          : moment.rate,
      guesses,
      pairs: packPairs(settled),
      numbers,
    };
  }
}
