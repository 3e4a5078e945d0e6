import type { Solution } from '../../stepping/stage-model.ts';
import { DeformedState } from '../solid/deformed-state.ts';
import type { Course, OrderedBody } from './evolution.ts';

/** A body with a phase field at one time. Places are those in the undeformed body. */
export abstract class EvolvingState<Body extends OrderedBody> extends DeformedState<Body> {
  /** The largest |dη/dt| in the last step. It is 0 once the threshold holds every point. */
  readonly rate: number;
  /** The accepted steps since t = 0. */
  readonly steps: number;
  /** The Newton iterations of those steps. */
  readonly iterations: number;

  protected constructor(body: Body, solution: Solution, course: Course) {
    super(body, solution);
    this.rate = course.rate;
    this.steps = course.steps;
    this.iterations = course.iterations;
  }

  /** The nodal order field at a place. */
  protected orderAt(place: readonly number[]): number[] {
    return this.fieldAt(1, place).map((x) => x / this.body.cellSize);
  }
}
