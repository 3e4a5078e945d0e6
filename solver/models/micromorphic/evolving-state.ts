import { interpolateAt } from '../../fem/interpolation.ts';
import { locate } from '../../mesh/locate.ts';
import { type Contact, findIndenter } from '../../stepping/indenter.ts';
import type { Solution } from '../../stepping/stage-model.ts';
import type { Vector } from '../solid/state.ts';
import type { Course, OrderedBody } from './evolution.ts';

/** A body with a phase field at one time. Places are those in the undeformed body. */
export abstract class EvolvingState<Body extends OrderedBody> {
  /** @internal */
  readonly body: Body;
  /** @internal */
  readonly solution: Solution;
  readonly time: number;
  /** The largest |dη/dt| in the last step. It is 0 once the threshold holds every point. */
  readonly rate: number;
  /** The accepted steps since t = 0. */
  readonly steps: number;
  /** The Newton iterations of those steps. */
  readonly iterations: number;

  protected constructor(body: Body, solution: Solution, course: Course) {
    this.body = body;
    this.solution = solution;
    this.time = solution.time;
    this.rate = course.rate;
    this.steps = course.steps;
    this.iterations = course.iterations;
  }

  /** What the indenter does. Where there are several, `region` says which one is meant. */
  contact(region?: string): Contact {
    return findIndenter(this.solution.indenters, region).contact(this.solution);
  }

  displacement(place: readonly number[]): Vector {
    const { mesh, space } = this.body;
    const [x, y, z = 0] = interpolateAt(
      mesh,
      locate(mesh, place),
      space.fields[0],
      this.solution.values,
    );
    return { x, y, z };
  }

  /** The force that a region's supports, or its periodic ties, exert on the body. */
  reaction(region: string): Vector {
    const { mesh, space } = this.body;
    const { supports, forces } = this.solution;
    const held = supports.filter((own) => own.region === region && own.field === space.fields[0]);
    const [x, y, z] = [0, 1, 2].map((axis) => {
      const isHeld = held.length === 0 || held.some(({ component }) => component === axis);
      if (axis >= mesh.dimension || !isHeld) return 0;
      return mesh
        .nodesIn(region)
        .reduce((sum, node) => sum + forces[node * mesh.dimension + axis], 0);
    });
    return { x, y, z };
  }

  /** The nodal order field at a place. */
  protected orderAt(place: readonly number[]): number[] {
    const { mesh, space, cellSize } = this.body;
    const nodal = space.valuesOf(space.fields[1], this.solution.values);
    return interpolateAt(mesh, locate(mesh, place), space.fields[1], nodal).map(
      (x) => x / cellSize,
    );
  }
}
