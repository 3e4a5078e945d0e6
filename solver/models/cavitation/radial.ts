/** The radial equation of a stretched disc with a round flaw: the reference for both methods. */
import {
  brief,
  InputError,
  requireKnownKeys,
  requirePositive,
  requireWithin,
  SolveError,
} from '../../errors.ts';
import { compilePointFunction, type PointFunction } from '../../formula/compile.ts';
import { gradient } from '../../formula/differentiate.ts';
import { div, variable } from '../../formula/scalar.ts';
import { bracketedRoot } from '../../linalg/roots.ts';
import { rungeKuttaStep } from '../../linalg/runge-kutta.ts';
import { diagonalTensor, type PlaneEnergy, requireEnergy } from './energy.ts';

export interface RadialSolution {
  /** Of the cavity. */
  readonly radius: number;
  readonly energy: number;
  /** det F beside the cavity. */
  readonly determinant: number;
  /** The deformed distance from the centre, for an undeformed one. */
  position(distance: number): number;
}

/** A solution outwards from a free surface: s = ln(r / flaw), and there [ln v, J], where v = ρ/r. */
type Path = { s: number; state: readonly number[] }[];

/** ln v at the flaw that stands for none. The error is of the order exp((p − 2) ln v). */
const POINT_FLAW = 138;
const [SHORTEST_STEP, LONGEST_STEP] = [0.02, 0.25];
const LONGEST_SPAN = 200;

/** The root of a rising function, sought outwards from a guess. */
function risingRoot(f: (x: number) => number, guess: number, failure: string): number {
  const direction = f(guess) > 0 ? -1 : 1;
  for (let reach = 0.1, from = guess; reach < 100; reach *= 2) {
    const to = guess + direction * reach;
    if (direction * f(to) >= 0) return bracketedRoot(f, from, to);
    from = to;
  }
  throw new SolveError(`The radial equation has no solution: ${failure}.`);
}

export class RadialCavity {
  /** Of W(J, v): itself, ∂/∂J, which is the radial Cauchy stress, ∂/∂v, ∂²/∂J² and ∂²/∂J∂v. */
  private readonly respond: PointFunction;
  private readonly opens: boolean;
  private perfect?: Path;

  /** @internal */
  constructor(energy: PlaneEnergy) {
    const [J, v] = [variable(), variable()];
    const W = energy.requireIsotropy('radialCavity').density(diagonalTensor(div(J, v), v));
    const slopes = gradient(W, [J, v]);
    this.respond = compilePointFunction([J, v], [W, ...slopes, ...gradient(slopes[0], [J, v])]);
    this.opens = energy.growth.exponent < 2;
  }

  /** Above this, a disc without a flaw opens a cavity. It is infinite if none ever opens. */
  get criticalStretch(): number {
    if (!this.opens) return Infinity;
    this.perfect ??= this.shoot(POINT_FLAW, LONGEST_SPAN);
    return Math.exp(this.perfect[this.perfect.length - 1].state[0]);
  }

  /** The unit disc, with its rim stretched and a flaw of some radius, by default none. */
  solve(options: { stretch: number; flaw?: number }): RadialSolution {
    requireKnownKeys('solve', options, ['stretch', 'flaw']);
    const stretch = requirePositive('stretch', options.stretch);
    const flaw = requireWithin('flaw', options.flaw ?? 0, 0, 1);
    if (flaw === 1) throw new InputError('The flaw must be smaller than the unit disc.');
    const miss = (path: Path, s: number): number => this.stateAt(path, s)[0] - Math.log(stretch);
    if (flaw > 0) {
      const span = -Math.log(flaw);
      const start = risingRoot(
        (own) => miss(this.shoot(own, span), span),
        Math.log(stretch),
        `no cavity fits a stretch of ${brief(stretch)}`,
      );
      return this.solution(this.shoot(start, span), span);
    }
    const path = stretch > this.criticalStretch && this.perfect;
    if (path)
      return this.solution(
        path,
        bracketedRoot((s) => miss(path, s), 0, LONGEST_SPAN),
      );
    const determinant = stretch ** 2;
    const energy = Math.PI * this.respond([determinant, stretch])[0];
    return { radius: 0, energy, determinant, position: (distance) => stretch * distance };
  }

  private solution(path: Path, span: number): RadialSolution {
    // The energy between two circles is the change of π r² (W − (J − v²) ∂W/∂J).
    const [inner, outer] = [0, span].map((s) => {
      const [logV, J] = this.stateAt(path, s);
      const [W, stress] = this.respond([J, Math.exp(logV)]);
      return Math.PI * Math.exp(2 * (s - span)) * (W - (s && (J - Math.exp(2 * logV)) * stress));
    });
    const position = (distance: number): number => {
      const s = Math.max(0, span + Math.log(distance));
      return Math.exp(this.stateAt(path, s)[0] + s - span);
    };
    return { radius: position(0), energy: outer - inner, determinant: path[0].state[1], position };
  }

  /** Equilibrium is d(∂W/∂J)/ds = (∂W/∂v) / v. */
  private readonly rate = ([logV, J]: readonly number[]): number[] => {
    const v = Math.exp(logV);
    const [, , byV, byJJ, byJV] = this.respond([J, v]);
    return [J / v / v - 1, (byV / v - byJV * (J / v - v)) / byJJ];
  };

  private shoot(logV: number, span: number): Path {
    const logJ = risingRoot(
      (own) => this.respond([Math.exp(own), Math.exp(logV)])[1],
      0,
      'no det F leaves the cavity free of stress',
    );
    const path: Path = [{ s: 0, state: [logV, Math.exp(logJ)] }];
    for (let { s, state } = path[0]; s < span; path.push({ s, state })) {
      // Little changes where the stretches are very unequal, or nearly equal.
      const logRatio = Math.log(state[1]) - 2 * state[0];
      if (Math.abs(logRatio) < 1e-13) break;
      const calm = Math.max(1, -logRatio / 2, -Math.log(Math.abs(logRatio)));
      const step = Math.min(LONGEST_STEP, SHORTEST_STEP * calm) / Math.max(1, Math.exp(logRatio));
      [s, state] = [s + step, rungeKuttaStep(this.rate, state, step)];
      if (!(state[1] > 0) || path.length > 1e5)
        throw new SolveError('The radial equation broke down. The energy must be convex in det F.');
    }
    return path;
  }

  /** Beyond the path's end, the deformation is uniform. */
  private stateAt(path: Path, s: number): readonly number[] {
    const next = path.findIndex((point) => point.s > s);
    if (next < 0) return path[path.length - 1].state;
    return rungeKuttaStep(this.rate, path[next - 1].state, s - path[next - 1].s);
  }
}

/**
 * Round cavities from the radial equation, to about seven digits.
 * @example radialCavity(stretchEnergy()).solve({ stretch: 1.5, flaw: 0.01 }).radius
 */
export const radialCavity = (energy: PlaneEnergy): RadialCavity =>
  new RadialCavity(requireEnergy(energy));
