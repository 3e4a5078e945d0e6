import { emitExpressions, emitValues } from '../../formula/emit.ts';
import { ONE, type Scalar } from '../../formula/scalar.ts';
import type { FunctionBuilder, Local } from '../../linalg/wasm/builder.ts';
import { type Code, f64x2, i32, mask } from '../../linalg/wasm/instructions.ts';
import { type LocalSystem, localJacobian, type Sensitivities } from '../local-system.ts';
import { LaneSystem } from './elimination.ts';
import type { ScratchPlan } from './layout.ts';

/** A Newton step this short is the last one. */
const STEP_TOLERANCE = 1e-11;
const MOST_EVALUATIONS = 200;
/** A step cut this far is taken even if it does not help, which carries it across a kink. */
const LEAST_SHARE = 2 ** -10;

const [zero, one] = [f64x2.constant(0), f64x2.constant(1)];

/** Emits the solve of a point's own equations. Each lane iterates until it is done, and then rests. */
export class LocalSolver {
  /** A mask of the lanes that found no solution. */
  readonly unsolved: Local;
  private readonly f: FunctionBuilder;
  private readonly local: LocalSystem;
  private readonly known: Map<Scalar, Code>;
  private readonly isActive: Local;
  private readonly newSystem: (sides: number) => LaneSystem;

  /** Adds the unknowns to `known`. */
  constructor(
    f: FunctionBuilder,
    scratch: Local,
    plan: ScratchPlan,
    local: LocalSystem,
    known: Map<Scalar, Code>,
  ) {
    this.f = f;
    this.local = local;
    this.known = known;
    this.newSystem = (sides) => new LaneSystem(f, scratch, plan, local.unknowns.length, sides);
    const [activity, ...unknowns] = emitValues(f, [local.isActive ?? ONE, ...local.start], known);
    local.unknowns.forEach((key, k) => known.set(key, unknowns[k]));
    this.isActive = f.vector(f64x2.ne(activity, zero));
    this.unsolved = f.vector(this.isActive);
    f.if(f64x2.anyTrue(this.isActive), () => this.emitNewton(unknowns));
  }

  /** Adds the derivatives of the solution to `known`. */
  emitSensitivities({ couplings, variables }: Sensitivities): void {
    const { f, known, isActive } = this;
    const system = this.newSystem(couplings.length);
    const rows = localJacobian(this.local).flatMap((row, i) => [
      ...row,
      ...couplings.map((column) => column[i]),
    ]);
    f.if(f64x2.anyTrue(isActive), () => {
      emitExpressions(f, rows, known, (k, value) => system.store(k, value));
      system.solve();
    });
    variables.forEach((column, side) =>
      column.forEach((key, i) => known.set(key, mask.and(system.solution(i, side), isActive))),
    );
  }

  /** One loop serves Newton's method and its line search, so that the residual is emitted once. */
  private emitNewton(unknowns: Local[]): void {
    const { f, local, known, unsolved } = this;
    const size = unknowns.length;
    const system = this.newSystem(1);
    const [bases, steps] = [unknowns.map((z) => f.vector(z)), unknowns.map(() => f.vector(zero))];
    const [share, best] = [f.vector(one), f.vector(f64x2.constant(Infinity))];
    const evaluations = f.int(0);
    const update = (target: Local, value: Code, where: Code): Local =>
      f.set(target, f64x2.select(value, target, where));

    f.repeat(() => {
      const merit = f.vector(zero);
      emitExpressions(f, local.residuals, known, (i, value) => {
        system.store(i * (size + 1) + size, value);
        f.set(merit, f64x2.addProduct(merit, value, value));
      });
      const isSmall = f64x2.le(merit, f64x2.constant((local.tolerance ?? 0) ** 2));
      f.set(unsolved, mask.andNot(unsolved, isSmall));
      // At the start, a residual that is NaN is taken too: it must show in the forces.
      const isFirst = f64x2.eq(best, f64x2.constant(Infinity));
      const isLast = mask.and(f64x2.le(share, f64x2.constant(LEAST_SHARE)), f64x2.eq(merit, merit));
      const isTaken = f.vector(
        mask.and(unsolved, mask.or(f64x2.lt(merit, best), mask.or(isFirst, isLast))),
      );
      const isMoving = f.vector(unsolved);
      f.set(share, f64x2.mul(share, f64x2.constant(0.5)));
      f.if(f64x2.anyTrue(isTaken), () => {
        emitExpressions(f, localJacobian(local).flat(), known, (k, value) =>
          system.store(k + Math.floor(k / size), value),
        );
        system.solve();
        const length = f.vector(zero);
        steps.forEach((step, i) => {
          update(step, system.solution(i, 0), isTaken);
          update(bases[i], unknowns[i], isTaken);
          f.set(length, f64x2.max(length, f64x2.abs(step)));
        });
        const allowed = f64x2.div(f64x2.constant(local.stepLimit ?? Infinity), length);
        const shortening = f.vector(f64x2.min(one, allowed));
        for (const step of steps) update(step, f64x2.mul(step, shortening), isTaken);
        update(share, one, isTaken);
        update(best, merit, isTaken);
        const isSingular = mask.andNot(f64x2.eq(merit, merit), f64x2.eq(length, length));
        const isLong = f64x2.lt(f64x2.constant(STEP_TOLERANCE), length);
        update(unsolved, mask.or(isLong, isSingular), isTaken);
      });
      unknowns.forEach((z, i) =>
        update(z, f64x2.subtractProduct(bases[i], share, steps[i]), isMoving),
      );
      f.advance(evaluations, 1);
      return i32.and(f64x2.anyTrue(unsolved), i32.lt(evaluations, MOST_EVALUATIONS));
    });
  }
}
