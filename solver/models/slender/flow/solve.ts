/** One solve of a constrained flow, as rods, plates and harmonic maps share it. */
import { brief } from '../../../errors.ts';
import { largest } from '../../../linalg/lists.ts';
import { dot } from '../../../linalg/vector.ts';
import { Arena } from '../../../linalg/wasm/heap.ts';
import { outputs } from '../../../run/outputs.ts';
import type { Samples } from './charts.ts';
import { violations } from './constraint.ts';
import { Flow } from './flow.ts';
import { type FlowProblem, sliceOf } from './problem.ts';
import type { Ending, Relaxation, Scene } from './relaxation.ts';
import type { FlowSettings } from './settings.ts';

export interface FlowResult {
  readonly ending: Ending;
  readonly converged: boolean;
  readonly steps: number;
  readonly startEnergy: number;
  readonly energy: number;
  /** The parts of the energy, each with its factor. */
  readonly parts: Readonly<Record<string, number>>;
  /** τ Σ ‖dy/dt‖². The gradient flow lowers the energy by at least this, if it is stable. */
  readonly dissipation: number;
  /** The error of the constraints: at its worst place, and in the norms of L¹ and L². */
  readonly constraintError: { readonly max: number; readonly l1: number; readonly l2: number };
  /** Counts of steps: halved, restarted, and kept although they raised the energy. */
  readonly rejected: number;
  readonly restarts: number;
  readonly rises: number;
  /** Of the linear solver, in a mean solve. */
  readonly iterations: number;
}

export interface FlowModel {
  readonly problem: FlowProblem;
  readonly scene: Scene;
  /** Names the place of a constraint of the first field. */
  placeOf(group: number): string;
  /** Charts of the forces on moving supports. */
  forces?(reactions: Float64Array): Samples;
}

interface Outcome {
  readonly result: FlowResult;
  readonly reactions: Float64Array;
}

/** Beyond this error in a squared length, a shape no longer stands for the constrained one. */
const LARGE_ERROR = 0.1;

function samplesOf({ tally, parts }: Flow, { scheme, solver }: FlowSettings): Samples {
  const { energy, kinetic, speed, tau, steps, iterations, solves } = tally;
  const isDirect = solver === 'reduced' || solver === 'saddle';
  return {
    Energy: {
      energy,
      ...(Object.keys(parts).length > 1 && parts),
      ...(scheme !== 'gradient' && { kinetic, 'with kinetic': energy + kinetic }),
    },
    ...(steps > 0 && { Speed: { speed }, 'Step size': { tau } }),
    ...(!isDirect && { 'Linear iterations': { mean: iterations / solves } }),
  };
}

export function solveFlow(
  relaxation: Relaxation,
  values: Float64Array,
  settings: FlowSettings,
  build: (arena: Arena) => FlowModel,
): Promise<Outcome> {
  return relaxation.alone(values, async () => {
    const arena = new Arena();
    let [model, flow]: [FlowModel?, Flow?] = [];
    try {
      model = build(arena);
      flow = new Flow(model.problem, settings, values);
      return await runFlow(relaxation, model, flow, settings);
    } finally {
      flow?.dispose();
      for (const term of model?.problem.terms ?? []) term.dispose?.();
      arena.dispose();
    }
  });
}

async function runFlow(
  relaxation: Relaxation,
  model: FlowModel,
  flow: Flow,
  settings: FlowSettings,
): Promise<Outcome> {
  const { problem, scene } = model;
  const { tally, reactions } = flow;
  const [field] = problem.fields;
  const errors = (): Float64Array =>
    violations(field.constraint, sliceOf(field, flow.arrays.values));
  const watchConstraint = (): string | undefined => {
    const own = errors();
    const worst = largest(own);
    if (worst < LARGE_ERROR) return undefined;
    const advice =
      tally.steps === 0
        ? 'The flow never repairs a start that breaks it.'
        : 'It grows in proportion to tau, so use a smaller one.';
    return `the constraint is off by ${brief(worst)} near ${model.placeOf(own.indexOf(worst))}. ${advice}`;
  };
  const memories = flow.movers.flatMap(({ system: { memory } }, k): [string, Float64Array][] =>
    memory ? [[`solver ${k}`, memory]] : [],
  );
  const restarts: number[] = [];

  flow.begin();
  const ending = await relaxation.run(
    {
      arrays: { ...flow.arrays, reactions, ...Object.fromEntries(memories) },
      tally,
      step() {
        flow.step();
        if (tally.restartsInRow > 0) restarts.push(tally.energy);
      },
      measure: () => flow.measure(),
      samples() {
        const own = samplesOf(flow, settings);
        return {
          ...own,
          Energy: { ...own.Energy, restart: restarts.splice(0).at(-1) ?? NaN },
          ...(problem.velocity && tally.steps > 0 && model.forces?.(reactions)),
        };
      },
    },
    {
      ...scene,
      samples: (values) => ({
        'Constraint error': { largest: largest(errors()) },
        ...scene.samples?.(values),
      }),
      watches: [watchConstraint, ...(scene.watches ?? [])],
    },
    problem.velocity ? { ...settings, tolerance: 0 } : settings,
  );
  if (tally.rises > 0)
    outputs.warn(
      `The energy rose in ${tally.rises} of ${tally.steps} steps. Use safe steps, or a smaller tau.`,
    );
  if (tally.rejected > 0)
    outputs.log(`${tally.rejected} steps were halved. The last had tau = ${brief(tally.tau)}.`);
  const [own, { weights }] = [errors(), field.constraint];
  const squares = own.map((error) => error * error);
  const result = {
    ending,
    converged: ending === 'converged',
    steps: tally.steps,
    startEnergy: tally.startEnergy,
    energy: tally.energy,
    parts: flow.parts,
    dissipation: tally.dissipation,
    constraintError: {
      max: largest(own),
      l1: dot(weights, own),
      l2: Math.sqrt(dot(weights, squares)),
    },
    rejected: tally.rejected,
    restarts: tally.restarts,
    rises: tally.rises,
    iterations: tally.iterations / tally.solves || 0,
  };
  return { result, reactions };
}
