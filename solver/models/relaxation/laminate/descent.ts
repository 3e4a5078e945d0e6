/** Solves a step of a damaging body by descending its energy, which need not be convex. */
import type { Equations, Fault } from '../../../fem/equations.ts';
import { addScaled, dot, maximumNorm, norm } from '../../../linalg/vector.ts';
import { outputs } from '../../../run/outputs.ts';
import { newton, type NewtonOptions, type NewtonResult } from '../../../stepping/newton.ts';
import type { LaminatePoints } from './points.ts';

/** The damping is the share of the stiffness at rest that is added to the tangent. */
const [FIRST_DAMPING, LEAST_DAMPING, MOST_DAMPING] = [1e-2, 1e-7, 1e4];
const SUFFICIENT_DECREASE = 1e-3;
const MOST_HALVINGS = 12;
/** New laminates are sought once the residual has fallen to this share, or after these iterations. */
const [SEARCH_SHARE, SEARCH_INTERVAL] = [0.01, 10];

export class EnergyDescent {
  private readonly equations: Equations;
  private readonly parts: readonly LaminatePoints[];
  private readonly isSteepest: boolean;
  private readonly change: Float64Array;
  private damping: number;
  private method?: string;

  constructor(equations: Equations, parts: readonly LaminatePoints[]) {
    this.equations = equations;
    this.parts = parts;
    this.isSteepest = parts.every(({ law }) => law.descent === 'steepest');
    this.change = new Float64Array(equations.values.length);
    this.damping = this.isSteepest ? 1 : FIRST_DAMPING;
  }

  /** It has converged only if the residual is small right after a search for better laminates. */
  solve(gap: Float64Array, options: NewtonOptions): NewtonResult {
    const { equations } = this;
    const { tolerance, maxIterations, leastScale } = options;
    const result: NewtonResult = { iterations: 0, residual: NaN, scale: 0 };
    const measure = (): number => {
      result.scale = Math.max(leastScale, Math.hypot(equations.loadNorm, norm(equations.forces)));
      const size = norm(equations.residual);
      return (result.residual = size && size / result.scale);
    };
    for (const part of this.parts) part.beginStep();
    result.fault = this.closeGap(gap, options);
    let [goal, searchedAt] = [Infinity, 0];
    for (; !result.fault; result.iterations++) {
      const { iterations } = result;
      if (iterations === 0 || measure() <= goal || iterations >= searchedAt + SEARCH_INTERVAL) {
        if ((result.fault = this.evaluate(true))) break;
        [goal, searchedAt] = [Math.max(tolerance, SEARCH_SHARE * measure()), iterations];
      }
      outputs.emit({ type: 'iteration', iteration: iterations, residual: result.residual });
      if (result.residual <= tolerance) break;
      const text = `the residual is still ${result.residual.toExponential(1)} after ${iterations} iterations`;
      result.fault = iterations < maxIterations ? (this.aim() ?? this.advance()) : { text };
    }
    return { ...result, method: this.method };
  }

  /** The points still hold the last step's expansion, which spreads the supports' motion. */
  private closeGap(gap: Float64Array, options: NewtonOptions): Fault | undefined {
    const { values, latest } = this.equations;
    if (maximumNorm(gap) <= 1e-9 * options.valueSize) return void addScaled(values, values, 1, gap);
    for (const part of this.parts) part.damp(latest, 1);
    return newton(this.equations, gap, { ...options, tolerance: 1e-2, isConvex: false }).fault;
  }

  private evaluate(searches: boolean): Fault | undefined {
    const { equations } = this;
    for (const part of this.parts) part.update(equations, equations.latest, searches);
    return equations.evaluate();
  }

  /** Raises the damping until the tangent gives a direction of descent. */
  private aim(): Fault | undefined {
    const { equations, change } = this;
    for (; this.damping <= MOST_DAMPING; this.damping *= 4) {
      for (const part of this.parts) part.damp(equations.latest, this.damping);
      const fault = equations.linearize();
      if (fault) return fault;
      const { converged, method } = equations.solve(equations.residual, change, 1e-3);
      this.method = method;
      const isDefinite = converged && equations.solver.countNegativeEigenvalues() === 0;
      if (isDefinite && dot(equations.forces, change) > 0) return undefined;
    }
    return { text: 'no direction lowers the energy' };
  }

  /**
   * Halves the change until the energy falls. The work of loads and of other materials comes from
   * the trapezoidal rule, which is exact where they are linear.
   */
  private advance(): Fault | undefined {
    const { equations, change, parts } = this;
    const { values, latest, forces } = equations;
    const [start, rows, slope] = [values.slice(), latest.slice(), dot(forces, change)];
    const roundOff = 1e-13 * parts.reduce((sum, part) => sum + Math.abs(part.energyIn(rows)), 0);
    let fault: Fault | undefined;
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
      const share = 2 ** -halvings;
      addScaled(values, start, -share, change);
      latest.set(rows);
      if ((fault = this.evaluate(false))) continue;
      const endSlope = dot(forces, change);
      const missed = parts.reduce((sum, part) => sum + part.beyondTrapezoid(rows, latest), 0);
      const decrease = (share * (slope + endSlope)) / 2 - missed;
      if (!(decrease > SUFFICIENT_DECREASE * share * slope - roundOff)) continue;
      // Steepest descent takes its next length from the curvature that it has met.
      const curvature = Math.max(0.1, (1 - endSlope / slope) / share);
      const factor = this.isSteepest ? curvature : halvings > 0 ? 2 / share : 1 / 4;
      this.damping = Math.min(MOST_DAMPING, Math.max(LEAST_DAMPING, factor * this.damping));
      return undefined;
    }
    return fault ?? { text: 'the energy no longer falls' };
  }
}
