/** The steps of the multiphase model: their length, and the backward differences (3.8) over them. */
import {
  InputError,
  requireChoice,
  requireCount,
  requireKnownKeys,
  requirePositive,
} from '../../../errors.ts';
import { cutBacksOf } from '../../../stepping/options.ts';
import type { AdaptiveSteps } from '../../../stepping/pace.ts';
import { endOfStage, SOLVE_OPTIONS, type SolveOptions } from '../../../stepping/staged-problem.ts';
import type { Material } from './material.ts';
import type { MultiphaseState } from './state.ts';

export interface MultiphaseSolveOptions extends SolveOptions<MultiphaseState> {
  /** A number of equal steps. Without it, the steps adapt. */
  steps?: number;
  /** ε_time: steps are chosen so that an order parameter changes by about this much. The default is 0.07. */
  largestChange?: number;
  /** The default is a twentieth of the time in which an order parameter relaxes. */
  firstStep?: number;
  /** Only a failure makes a step shorter. The default is `firstStep`. */
  shortestStep?: number;
  longestStep?: number;
  /**
   * By default BDF2 has the coefficients for `'variable'` steps, and a step at most doubles. With
   * `'constant'`, as in the paper, it has those for equal steps, and steps grow freely.
   */
  coefficients?: 'variable' | 'constant';
  /**
   * The default, `'monolithic'`, solves for the order parameters and the displacement at once. The
   * paper's `'staggered'` scheme takes them in turn, and falls behind in time once steps are long.
   */
  scheme?: 'staggered' | 'monolithic';
  /** The most staggered passes in a step; they end once all equations hold. The default is 1. */
  passes?: number;
  /** On the residuals, relative to the barrier's forces or to the reactions. The default is 1e-6. */
  tolerance?: number;
  /** Newton iterations before a step is halved. The default is 10. */
  maxIterations?: number;
}

const OWN_OPTIONS = [
  'largestChange',
  'firstStep',
  'shortestStep',
  'longestStep',
  'coefficients',
  'scheme',
  'passes',
];
/** Variable-step BDF2 is zero-stable up to 1 + √2. */
const MOST_GROWTH = 2;
/** A step that changes an order parameter this many times more than planned is repeated. */
const MOST_EXCESS = 4;

export interface Plan {
  /** Those that the staged problem takes. */
  readonly options: SolveOptions<MultiphaseState>;
  readonly adaptive?: AdaptiveSteps;
  readonly isMonolithic: boolean;
  readonly passes: number;
  /** Of the fastest order parameter. Much longer steps can jump to a saddle of the energy. */
  readonly relaxationTime: number;
  /** The rate at a step's end is `factor` · (η − η_before − `lead` · the last step's change). */
  difference(step: number, lastStep: number): { factor: number; lead: number };
  /** The next step over one that made this change; undefined if it must be repeated. */
  growth(step: number, change: number): number | undefined;
}

function relaxationTime({ interface: own, twinBoundaries }: Material): number {
  return Math.min(
    ...[own, ...twinBoundaries].map(({ mobility, barrier }) => 1 / (mobility * barrier)),
  );
}

export function planSteps(given: MultiphaseSolveOptions, material: Material, start: number): Plan {
  requireKnownKeys('solve', given, [...SOLVE_OPTIONS, ...OWN_OPTIONS]);
  const {
    largestChange = 0.07,
    firstStep,
    shortestStep,
    longestStep,
    coefficients = 'variable',
    scheme = 'monolithic',
    passes = 1,
    ...options
  } = given;
  const isAdaptive = options.steps === undefined;
  if (
    !isAdaptive &&
    [given.largestChange, firstStep, shortestStep, longestStep].some((own) => own !== undefined)
  )
    throw new InputError(
      'steps makes all steps equal. Leave out either it, or largestChange, firstStep, shortestStep and longestStep.',
    );
  if (given.passes !== undefined && scheme !== 'staggered')
    throw new InputError("passes belongs to scheme: 'staggered'.");
  requirePositive('largestChange', largestChange);
  const duration = endOfStage(start, options.until) - start;
  const longest =
    longestStep === undefined ? Infinity : requirePositive('longestStep', longestStep);
  const usual = Math.min(Math.max(relaxationTime(material) / 20, shortestStep ?? 0), longest);
  const first = requirePositive('firstStep', firstStep ?? Math.min(usual, duration / 20));
  const shortest = requirePositive('shortestStep', shortestStep ?? first);
  if (shortest > longest)
    throw new InputError('longestStep must not be below firstStep or shortestStep.');
  const isVariable =
    requireChoice('coefficients', coefficients, ['variable', 'constant']) === 'variable';
  const halvings = cutBacksOf(options, 10);
  return {
    options: {
      ...options,
      tolerance: options.tolerance ?? 1e-6,
      maxIterations: options.maxIterations ?? 10,
      cutBacks: halvings,
    },
    adaptive: isAdaptive
      ? {
          firstStep: first,
          shortestStep: Math.min(first, shortest) / 2 ** halvings,
          longestStep: longest,
        }
      : undefined,
    isMonolithic: requireChoice('scheme', scheme, ['staggered', 'monolithic']) === 'monolithic',
    passes: requireCount('passes', passes),
    relaxationTime: relaxationTime(material),
    difference(step, lastStep) {
      if (lastStep === 0) return { factor: 1 / step, lead: 0 };
      const w = isVariable ? step / lastStep : 1;
      return { factor: (1 + 2 * w) / ((1 + w) * step), lead: w ** 2 / (1 + 2 * w) };
    },
    growth(step, change) {
      if (isAdaptive && change > MOST_EXCESS * largestChange && step >= 2 * shortest)
        return undefined;
      const wanted = Math.max(largestChange / change, shortest / step);
      return isVariable ? Math.min(wanted, MOST_GROWTH) : wanted;
    },
  };
}
