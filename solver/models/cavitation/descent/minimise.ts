/** Runs an iteration through the driver, whose time then counts its steps. */
import { brief, requireCount, requirePositive, SolveError } from '../../../errors.ts';
import { outputs } from '../../../run/outputs.ts';
import { curve } from '../../../run/reporting.ts';
import { march, type SteppingModel } from '../../../stepping/driver.ts';
import { type ShownOptions, showsOf } from '../../../stepping/options.ts';
import type { Iteration, Numbers } from './functional.ts';

export interface MinimiseOptions extends ShownOptions {
  /** On the solver's residual. The default is 1e-7, and for Picard's iteration 1e-6. */
  tolerance?: number;
  /** The default is 200 for Newton's method, and 200,000 for the others. */
  maxIterations?: number;
}

export const MINIMISE_KEYS = ['tolerance', 'maxIterations', 'shows', 'label'];

/** What is minimised. */
export interface Subject {
  readonly advice: string;
  /** Says that the result may be dropped, and is not worth a warning. */
  readonly isTrial?: boolean;
  cavityRadius?(): number;
  emitFrame?(time: number): void;
}

export interface Minimum {
  readonly energy: number;
  readonly iterations: number;
  readonly residual: number;
}

export const toleranceOf = ({ tolerance }: MinimiseOptions, usual = 1e-7): number =>
  requirePositive('tolerance', tolerance ?? usual);

/** Without outputs, a solve comes up only to be stopped or saved. */
const QUIET_STRIDES = 50;

function chart(label: string, count: number, numbers: Numbers, radius?: number): void {
  const add = (title: string, value: number | undefined, log?: 'y', series = label): void => {
    if (value !== undefined && Number.isFinite(value) && (value > 0 || !log))
      curve(`${title} by iteration`, { x: 'Iteration', y: title, log }).add(count, {
        [series]: value,
      });
  };
  add('Energy', numbers.energy);
  add('Cavity radius', radius);
  add('Residual', numbers.residual, 'y');
  add('Residual', numbers.meanResidual, 'y', `${label}, rms`);
  add('Step', numbers.step, 'y');
  add('Damping', numbers.damping, 'y');
}

export async function minimise(
  iteration: Iteration,
  subject: Subject,
  options: MinimiseOptions,
): Promise<Minimum> {
  const { name, numbers } = iteration;
  const tolerance = toleranceOf(options);
  const shows = showsOf(options);
  const most = requireCount(
    'maxIterations',
    options.maxIterations ?? (iteration.stride === 1 ? 200 : 200_000),
  );
  const stride = iteration.stride * (shows === 'nothing' ? QUIET_STRIDES : 1);
  const landings: number[] = [];
  for (let at = stride; at < most; at += stride * Math.max(1, Math.floor(at / stride / 10)))
    landings.push(at);

  const keys = Object.keys(numbers) as (keyof Numbers)[];
  const saved = new Float64Array(1 + keys.length);
  let count = 0;
  const isOver = (): boolean => numbers.residual <= tolerance;
  const addToCharts = (): void => {
    if (shows !== 'nothing') chart(options.label ?? name, count, numbers, subject.cavityRadius?.());
  };
  // Fewer iterations would not help, so no fault goes to the driver.
  const fail = (cause: string, advice: string): never => {
    throw new SolveError(`${name} did not converge in ${count} iterations: ${cause}. ${advice}`);
  };
  const model: SteppingModel = {
    state: { ...iteration.arrays, numbers: saved },
    attempt(_, to) {
      for (; count < to && !isOver(); count++) {
        const fault = iteration.advance();
        if (fault) fail(fault.text, subject.advice);
      }
      saved.set([count, ...keys.map((key) => numbers[key] ?? 0)]);
      outputs.emit({ type: 'iteration', iteration: count, residual: numbers.residual });
      if (count >= most && !isOver())
        fail(
          `the residual is still ${brief(numbers.residual)}`,
          `Raise maxIterations. ${subject.advice}`,
        );
      return undefined;
    },
    async commit() {
      count = saved[0];
      keys.forEach((key, k) => (numbers[key] = saved[1 + k]));
      addToCharts();
      return `${name}, iteration ${count}, energy ${brief(numbers.energy)}, residual ${numbers.residual.toExponential(1)}`;
    },
    isOver,
    emitFrame: () => shows === 'all' && subject.emitFrame?.(count),
    advise: () => subject.advice,
  };
  if (shows === 'all' || outputs.host.endPreview) subject.emitFrame?.(0);
  await outputs.host.endPreview?.();
  addToCharts();
  const adaptive = { firstStep: most, shortestStep: most, landings };
  await march(model, { start: 0, end: most, steps: 1, cutBacks: 0, saveEvery: 1, adaptive });
  if (numbers.shift && !subject.isTrial)
    outputs.warn('The solution is stationary, but no minimum. Another start may find less energy.');
  return { energy: numbers.energy, iterations: count, residual: numbers.residual };
}
