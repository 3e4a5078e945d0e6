/** Takes θ steps by Newton's method, and redoes those in which an interface changes its type. */
import type { Fault } from '../../../fem/equations.ts';
import { BorderedMatrix } from '../../../linalg/banded.ts';
import { addScaled, maximumNorm } from '../../../linalg/vector.ts';
import type { BoundaryKind } from '../scheme.ts';
import { type Domain, frontDirection, nodeAt, nodeCount } from './domains.ts';
import { BAND_REACH, type Step, StepEquations } from './equations.ts';

const MOST_ITERATIONS = 15;
/** A contact starts to move this far beyond a critical pressure, as a share of the LD one. */
const HYSTERESIS = 1e-4;

function isPhysical({ phase, from, to, values }: Domain): boolean {
  for (let k = 1; k < values.length; k += 2) if (!phase.admits(values[k])) return false;
  return to > from;
}

/** The type that the interface between two domains asks for, after a step with its present type. */
function wantedKind(left: Domain, right: Domain | undefined): BoundaryKind {
  if (!right || left.phase.other !== right.phase) return 'contact';
  if (left.kind !== 'contact') return left.flux * frontDirection(left) > 0 ? left.kind : 'contact';
  const margin = HYSTERESIS * Math.max(left.phase.critical, right.phase.critical);
  const [a, b] = [nodeAt(left, nodeCount(left) - 1), nodeAt(right, 0)];
  const worst = a.phase.excess(a.p) > b.phase.excess(b.p) ? a : b;
  if (worst.phase.excess(worst.p) <= margin) return 'contact';
  return worst.phase.name === 'LD' ? 'forward' : 'backward';
}

export class ThetaStepper {
  private readonly tolerance: number;
  private matrix = new BorderedMatrix(0, BAND_REACH, 0);
  private residual = new Float64Array();

  /** `tolerance` is the largest residual or correction that is accepted, as a velocity. */
  constructor(tolerance: number) {
    this.tolerance = tolerance;
  }

  /** An interface tries each kind of front once in a step, and stays a contact if that runs backwards. */
  advance(start: readonly Domain[], step: Step): Domain[] | Fault {
    const tried = start.map(({ kind }) => new Set([kind]));
    for (let domains = start; ;) {
      const next = this.solve(domains, step);
      if (!Array.isArray(next)) return next;
      const switched = domains.map((domain, d) => {
        const kind = wantedKind(next[d], next.at(d + 1));
        if (kind === domain.kind || (kind !== 'contact' && tried[d].has(kind))) return domain;
        tried[d].add(kind);
        return { ...domain, kind, flux: 0 };
      });
      if (switched.every((domain, d) => domain === domains[d])) return next;
      domains = switched;
    }
  }

  private solve(domains: readonly Domain[], step: Step): Domain[] | Fault {
    const equations = new StepEquations(domains, step);
    const y = equations.old.slice();
    if (this.residual.length !== y.length || this.matrix.band.size !== equations.size) {
      this.matrix = new BorderedMatrix(equations.size, BAND_REACH, domains.length - 1);
      this.residual = new Float64Array(y.length);
    }
    const { matrix, residual } = this;
    // In very thin cells, round-off keeps the residual up although Newton's method has arrived.
    let hasArrived = false;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      // The Jacobian changes little within a step, so its first factors usually serve to the end.
      const renews = iteration === 0 || iteration > 3;
      equations.evaluate(y, residual, renews ? matrix : undefined);
      const error = maximumNorm(residual);
      if (!Number.isFinite(error)) break;
      if (error <= this.tolerance || hasArrived) {
        const next = equations.domainsAt(y);
        return next.every(isPhysical)
          ? next
          : { text: 'a domain has collapsed, or left the range of its equation of state' };
      }
      if (renews && !matrix.factorize()) return { text: 'the Jacobian is singular' };
      matrix.solve(residual);
      addScaled(y, y, -1, residual);
      hasArrived = renews && iteration > 0 && equations.lengthOf(residual) <= this.tolerance;
    }
    return { text: "Newton's method does not converge" };
  }
}
