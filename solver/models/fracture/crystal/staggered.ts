/** The staggered scheme: displacement and slip at a fixed s, and s at fixed slip and energy. */
import { Equations } from '../../../fem/equations.ts';
import { residualForm } from '../../../fem/form.ts';
import { numberUnknowns } from '../../../fem/numbering.ts';
import { Space } from '../../../fem/space.ts';
import { mul, type Scalar, substitute } from '../../../formula/scalar.ts';
import type { Conditions } from '../../../stepping/conditions.ts';
import { newton, type NewtonOptions, type NewtonResult } from '../../../stepping/newton.ts';
import type { CrystalBody } from './body.ts';
import { crackFluxes } from './crack.ts';
import { INTEGRITY } from './material.ts';

const MOST_PASSES = 2000;
/** Majorised steps converge linearly. */
const MOST_CRACK_ITERATIONS = 200;

/** The equation of s alone, on a space whose points remember the same as the body's. */
function crackEquations(body: CrystalBody, { supports, tiedNodes }: Conditions): Equations {
  const { history, position } = body.space;
  const space = new Space(body.mesh, [INTEGRITY], history);
  const placeOf = (name: string): number => history.old.indexOf(body.remembered(name));
  const drive = {
    accumulatedSlip: space.history.latest[placeOf('ep')],
    energy: space.history.latest[placeOf('He')],
    lastIntegrity: space.history.old[placeOf('s')],
    duration: body.duration,
  };
  const [weight] = substitute([body.kinematics.weight], position, space.position);
  const fluxes = new Map<Scalar, Scalar>();
  for (const [slot, flux] of crackFluxes(body.crystal, space.fields[0], drive, true))
    fluxes.set(slot, mul(weight, flux));
  const form = residualForm(space, fluxes, { ...body, parameters: [body.duration] });
  const numbering = numberUnknowns(space, tiedNodes);
  const held = supports
    .filter(({ field }) => field === body.integrity)
    .flatMap(({ nodes }) => Array.from(nodes, (node) => numbering.unknownOf[node]));
  const terms = [{ label: 'the phase field', domain: body.parts[0].domain, form }];
  return new Equations(space, numbering, terms, Int32Array.from(new Set(held)), {});
}

export class StaggeredScheme {
  private readonly body: CrystalBody;
  private readonly crack: Equations;
  private readonly passTolerance: number;

  constructor(body: CrystalBody, conditions: Conditions, passTolerance: number) {
    this.body = body;
    this.crack = crackEquations(body, conditions);
    this.passTolerance = passTolerance;
  }

  /** Solves for the two in turn, until s no longer changes. The result counts the passes. */
  solve(equations: Equations, gap: Float64Array, options: NewtonOptions): NewtonResult {
    const { body, crack } = this;
    const s = body.space.valuesOf(body.integrity, equations.values);
    const indices = Int32Array.from(s, (_, node) => body.integrity.offset + node);
    const limits = { ...options, isConvex: !body.isMixed };
    crack.parameters = equations.parameters;
    crack.history.set(equations.history);
    return equations.holding(indices, () => {
      let change = Infinity;
      for (let passes = 0; ; passes++) {
        const balance = newton(equations, passes === 0 ? gap : gap.fill(0), limits);
        const result = { ...balance, iterations: passes, method: 'staggered' };
        if (result.fault || change <= this.passTolerance) return result;
        if (passes === MOST_PASSES) {
          const text = `s still changes by ${change.toExponential(1)} after ${passes} passes`;
          return { ...result, fault: { text } };
        }
        crack.values.set(s);
        crack.latest.set(equations.latest);
        const { fault } = newton(crack, new Float64Array(s.length), {
          ...options,
          maxIterations: MOST_CRACK_ITERATIONS,
          leastScale: balance.scale,
          isConvex: true,
        });
        if (fault) return { ...result, fault };
        change = s.reduce((most, own, k) => Math.max(most, Math.abs(crack.values[k] - own)), 0);
        s.set(crack.values);
      }
    });
  }

  dispose(): void {
    this.crack.dispose();
  }
}
