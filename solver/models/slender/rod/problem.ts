/** The energy of a rod, and how its flow splits it. */
import { brief } from '../../../errors.ts';
import { unit } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import type { Arena } from '../../../linalg/wasm/heap.ts';
import { tripleAt } from '../energy/given-fields.ts';
import {
  createWorkspace,
  type Density,
  patternOf,
  pointEnergy,
  quadraticForm,
  type Workspace,
} from '../energy/point-energy.ts';
import { joinPoints, nodalPoints, type Points } from '../energy/points.ts';
import { unitLength } from '../flow/constraint.ts';
import type { FlowField, Springs } from '../flow/problem.ts';
import type { FlowModel } from '../flow/solve.ts';
import type { Centreline } from './centreline.ts';
import type { Container } from './container.ts';
import { alongCurve } from './curves.ts';
import { chords, largestMotion, smallestDistance } from './distances.ts';
import { directorPoints, hermitePoints, lumpedLengths } from './elements.ts';
import { rodRepulsion } from './repulsion.ts';
import type { RodDrawing } from './scene.ts';

export interface RodSetup {
  readonly line: Centreline;
  readonly drawing: RodDrawing;
  readonly bending: number;
  readonly torsion: number;
  readonly epsilon: number;
  readonly rho: number;
  readonly q: number;
  readonly strip: number;
  /** The weights of the first and the second derivative in the flow's inner product. */
  readonly metric: readonly [number, number];
  readonly container?: Container;
  /** On each node's place and tangent, like the values. */
  readonly forces: Float64Array;
  readonly supports: ReadonlyMap<number, { isClamped: boolean; speed: number }>;
}

/** Pulling ends when an element is stretched this much, or a gap is this share of an element. */
const [MOST_STRETCH, LEAST_GAP] = [1.02, 0.5];

function fieldOf(
  work: Workspace,
  { line, supports }: RodSetup,
  points: Points,
  energies: { metric: Density; stiffness: Density },
): Omit<FlowField, 'first'> {
  const blockSize = points.width / 2;
  const layout = { blockSize, pattern: patternOf(points, blockSize, line.nodeCount) };
  const isHeld = new Uint8Array(blockSize * line.nodeCount);
  for (const [node, { isClamped }] of supports) {
    if (blockSize === 2) isHeld[2 * node] = 1;
    if (isClamped) isHeld[blockSize * (node + 1) - 1] = 1;
  }
  return {
    metric: quadraticForm(work, layout, points, energies.metric),
    stiffness: quadraticForm(work, layout, points, energies.stiffness),
    isHeld,
    constraint: unitLength(lumpedLengths(line), blockSize),
  };
}

function velocityOf({ supports }: RodSetup, values: Float64Array): Float64Array | undefined {
  const velocity = new Float64Array(values.length);
  for (const [node, { speed }] of supports)
    velocity.set(
      unit(tripleAt(values, 2 * node + 1)).map((value) => speed * value),
      6 * node,
    );
  return velocity.some(Boolean) ? velocity : undefined;
}

export function rodModel(arena: Arena, setup: RodSetup, start: Float64Array): FlowModel {
  const { line, drawing, bending, torsion, epsilon, rho, container, forces, supports } = setup;
  const { nodeCount, stations } = line;
  const work = createWorkspace(arena, start.length);
  const weights = lumpedLengths(line);
  const constants = { bending, torsion, epsilon, first: setup.metric[0], second: setup.metric[1] };
  const density = (formula: string): Density => ({ formula, constants });
  const [gauss, fine] = [3, 7].map((degree) => hermitePoints(line, degree));
  const nodes = nodalPoints(['y', 'dy'], weights, alongCurve(stations));

  const bendingDensity = density('bending / 2 * dot(ddy, ddy)');
  const terms = [pointEnergy('bending', work, gauss, bendingDensity)];
  const repulsion = rho > 0 ? rodRepulsion(work, line, setup) : undefined;
  if (repulsion) terms.push(repulsion);
  if (container) terms.push(pointEnergy('confinement', work, nodes, container.density));
  if (forces.some(Boolean)) {
    const values = forces.map((force, k) => force / weights[Math.floor(k / 6)]);
    const data = { f: { shape: [2, 3], values } };
    terms.push(pointEnergy('load', work, nodes, { formula: '-(f : [y, dy])', data }));
  }
  const walls = container?.springs(weights);
  const centre = fieldOf(work, setup, fine, {
    metric: density('(dot(y, y) + first * dot(dy, dy) + second * dot(ddy, ddy)) / 2'),
    stiffness: bendingDensity,
  });
  const fields: FlowField[] = [{ ...centre, first: 0, springs: walls && (() => walls) }];

  if (torsion > 0) {
    const [first, linear] = [2 * nodeCount, directorPoints(line, 3)];
    const atNodes = joinPoints(nodes, nodalPoints(['b'], weights, nodes.places), first);
    const twist = density('torsion / 2 * (dot(db, db) - dot(meanB, ddy)^2)');
    const own = [
      pointEnergy('torsion', work, joinPoints(gauss, linear, first), twist),
      pointEnergy('penalty', work, atNodes, density('dot(dy, b)^2 / (2 * epsilon)')),
    ];
    terms.push(...own);
    // The penalty is convex in the tangent for a fixed director, and the other way round.
    const penalty = (
      dof: (node: number) => number,
      along: (node: number) => number,
      more?: Springs,
    ) => {
      const dofs = Int32Array.from([...range(nodeCount).map(dof), ...(more?.dofs ?? [])]);
      const vectors = new Float64Array(3 * dofs.length);
      if (more) vectors.set(more.vectors, 3 * nodeCount);
      return (values: Float64Array): Springs => {
        for (let node = 0; node < nodeCount; node++)
          for (let c = 0; c < 3; c++)
            vectors[3 * node + c] =
              Math.sqrt(weights[node] / epsilon) * values[3 * along(node) + c];
        return { dofs, vectors };
      };
    };
    const tangentOf = (node: number): number => 2 * node + 1;
    fields[0] = { ...fields[0], springs: penalty(tangentOf, (node) => first + node, walls) };
    fields.push({
      ...fieldOf(work, setup, linear, {
        metric: density('(dot(b, b) + second * dot(db, db)) / 2'),
        stiffness: density('torsion / 2 * dot(db, db)'),
      }),
      first,
      springs: penalty((node) => node, tangentOf),
      terms: own,
    });
  }

  return {
    problem: {
      work,
      terms,
      fields,
      velocity: velocityOf(setup, start),
      guard: repulsion && {
        clearance: (values) => smallestDistance(drawing.lineOf(values), 0),
        motion: (from, to) => largestMotion(from, to, nodeCount),
      },
      isTight(values) {
        const now = drawing.lineOf(values);
        const isTaut = chords(now).some((chord, k) => chord > MOST_STRETCH * line.lengths[k]);
        return isTaut || (rho > 0 && now.gap < LEAST_GAP * line.longestElement);
      },
    },
    scene: drawing.scene(container, repulsion && (() => repulsion.density())),
    placeOf: (node) => `s = ${brief(stations[node])}`,
    forces: (reactions) => ({
      'End force': Object.fromEntries(
        [...supports.keys()].map((node) => [
          node === 0 ? 'start' : 'end',
          Math.hypot(...tripleAt(reactions, 2 * node)),
        ]),
      ),
    }),
  };
}
