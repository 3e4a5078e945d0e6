/**
 * Moves the phases of a tree along their lines until every chord is a common tangent. The energy
 * is then smooth in F, Σ ξ ∂W is its exact derivative, and its exact tangent follows.
 *
 * For one split with the chord slope m, and p = P : R, v = A R and c = R : A R in each phase,
 * Newton's step moves a phase by (m − p)/c. When F changes, it moves by g : dF with
 * g = (q − v)/c, where q = (P⁺ − P⁻)/(s⁺ − s⁻). The tangent is Σ ξ (A − c g ⊗ g).
 */
import { range } from '../../../linalg/vector.ts';
import type { Derivatives } from '../derivatives.ts';
import type { LaminateSetup } from './setup.ts';
import {
  DIRECTION,
  MINUS,
  MINUS_LINK,
  PLUS,
  PLUS_LINK,
  plusFraction,
  ROOT,
  shift,
  treeLength,
} from './tree.ts';

const MOST_ITERATIONS = 30;
const MOST_HALVINGS = 8;
/** Newton's method ends when it expects to gain less than this share of the energy. */
const LEAST_GAIN = 1e-14;
/** Keeps g finite in a phase that is itself without stiffness along the line. */
const LEAST_CURVATURE = 1e-4;

/** The quadratic model of a phase's energy, once the phases within it have made their steps. */
class PhaseModel {
  readonly F: Float64Array;
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  /** g, and room for the change of F. */
  readonly motion: Float64Array;
  readonly change: Float64Array;
  energy = 0;
  expectedEnergy = 0;
  step = 0;

  constructor(size: number) {
    [this.F, this.stress, this.motion, this.change] = range(4).map(() => new Float64Array(size));
    this.tangent = new Float64Array(size * size);
  }
}

/** One thread's means to refine laminates. */
export class Refinement {
  private readonly size: number;
  private readonly directions: Float64Array;
  private readonly derivatives: Derivatives;
  /** By link. */
  private readonly models: (PhaseModel | undefined)[] = [];
  private readonly start: Float64Array;
  private readonly steps: Float64Array;
  private isCondensing = true;

  constructor({ size, directions, depth }: LaminateSetup, derivatives: Derivatives) {
    this.size = size;
    this.directions = directions;
    this.derivatives = derivatives;
    [this.start, this.steps] = range(2).map(() => new Float64Array(treeLength(depth)));
  }

  /** Carries a tree from one matrix to another, as its phases would follow. */
  carry(tree: Float64Array, from: Float64Array, to: Float64Array): void {
    if (tree[ROOT] === 0) return;
    const { change } = this.evaluate(tree, from);
    for (let k = 0; k < this.size; k++) change[k] = to[k] - from[k];
    this.planSteps(tree, ROOT);
    this.start.set(tree);
    this.takeSteps(tree, ROOT, 1);
  }

  /** Returns the model of the whole, which holds until the next call. */
  refine(tree: Float64Array, F: Float64Array): PhaseModel {
    const unsplit = tree[ROOT] === 0 ? Infinity : this.derivatives.compute(F);
    const root = this.evaluate(tree, F);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const { energy, expectedEnergy } = root;
      if (!(energy - expectedEnergy > LEAST_GAIN * Math.abs(energy))) break;
      root.change.fill(0);
      this.planSteps(tree, ROOT);
      this.start.set(tree);
      let isLower = false;
      for (let halvings = 0; !isLower && halvings <= MOST_HALVINGS; halvings++) {
        this.takeSteps(tree, ROOT, 2 ** -halvings);
        isLower = this.evaluate(tree, F).energy < energy;
        if (!isLower) tree.set(this.start);
      }
      if (isLower) continue;
      this.evaluate(tree, F);
      break;
    }
    if (tree[ROOT] === 0 || root.energy < unsplit) return root;
    tree[ROOT] = 0;
    return this.evaluate(tree, F);
  }

  /** The model with the plain means of the leaves' stresses and tangents. */
  average(tree: Float64Array, F: Float64Array): PhaseModel {
    this.isCondensing = false;
    const root = this.evaluate(tree, F);
    this.isCondensing = true;
    return root;
  }

  private modelAt(link: number): PhaseModel {
    return (this.models[link] ??= new PhaseModel(this.size));
  }

  private evaluate(tree: Float64Array, F: Float64Array): PhaseModel {
    this.modelAt(ROOT).F.set(F);
    return this.condense(tree, ROOT);
  }

  private condense(tree: Float64Array, link: number): PhaseModel {
    const { size, directions, derivatives } = this;
    const own = this.modelAt(link);
    const { stress, tangent } = own;
    const split = tree[link];
    if (split === 0) {
      own.energy = own.expectedEnergy = derivatives.compute(own.F);
      stress.set(derivatives.stress);
      tangent.set(derivatives.tangent);
      return own;
    }
    const direction = tree[split + DIRECTION];
    shift(this.modelAt(split + MINUS_LINK).F, own.F, tree[split + MINUS], directions, direction);
    shift(this.modelAt(split + PLUS_LINK).F, own.F, tree[split + PLUS], directions, direction);
    const minus = this.condense(tree, split + MINUS_LINK);
    const plus = this.condense(tree, split + PLUS_LINK);
    const gap = tree[split + PLUS] - tree[split + MINUS];
    const slope = (plus.expectedEnergy - minus.expectedEnergy) / gap;
    own.energy = own.expectedEnergy = 0;
    stress.fill(0);
    tangent.fill(0);
    for (let side = 0; side < 2; side++) {
      const phase = side ? plus : minus;
      const fraction = side ? plusFraction(tree, split) : 1 - plusFraction(tree, split);
      const { motion } = phase;
      let misfit = slope;
      let curvature = 0;
      let stiffest = 0;
      for (let i = 0; i < size; i++) {
        let v = 0;
        for (let j = 0; j < size; j++)
          v += phase.tangent[i * size + j] * directions[direction * size + j];
        motion[i] = (plus.stress[i] - minus.stress[i]) / gap - v;
        misfit -= phase.stress[i] * directions[direction * size + i];
        curvature += v * directions[direction * size + i];
        stiffest = Math.max(stiffest, Math.abs(phase.tangent[i * size + i]));
      }
      // Where the phase is concave this still descends, by at most half the gap.
      const floor = Math.max(LEAST_CURVATURE * stiffest, (2 * Math.abs(misfit)) / gap);
      const compliance = this.isCondensing ? 1 / Math.max(Math.abs(curvature), floor) : 0;
      phase.step = misfit * compliance;
      own.energy += fraction * phase.energy;
      own.expectedEnergy += fraction * (phase.expectedEnergy - (misfit * phase.step) / 2);
      for (let i = 0; i < size; i++) {
        stress[i] += fraction * (phase.stress[i] - motion[i] * phase.step);
        for (let j = 0; j < size; j++)
          tangent[i * size + j] +=
            fraction * (phase.tangent[i * size + j] - compliance * motion[i] * motion[j]);
      }
      for (let i = 0; i < size; i++) motion[i] *= compliance;
    }
    return own;
  }

  /** Hands the change of a phase's F down to the phases within it. */
  private planSteps(tree: Float64Array, link: number): void {
    const split = tree[link];
    if (split === 0) return;
    const { change } = this.modelAt(link);
    for (let side = 0; side < 2; side++) {
      const phase = this.modelAt(split + MINUS_LINK + side);
      let { step } = phase;
      for (let k = 0; k < this.size; k++) step += phase.motion[k] * change[k];
      this.steps[split + MINUS + side] = step;
      shift(phase.change, change, step, this.directions, tree[split + DIRECTION]);
      this.planSteps(tree, split + MINUS_LINK + side);
    }
  }

  /** A phase that passes F takes the whole volume, and its split ends. */
  private takeSteps(tree: Float64Array, link: number, share: number): void {
    const split = tree[link];
    if (split === 0) return;
    for (let side = 0; side < 2; side++) {
      tree[split + MINUS + side] += share * this.steps[split + MINUS + side];
      this.takeSteps(tree, split + MINUS_LINK + side, share);
    }
    if (!(tree[split + MINUS] < 0)) tree[link] = tree[split + MINUS_LINK];
    else if (!(tree[split + PLUS] > 0)) tree[link] = tree[split + PLUS_LINK];
  }
}
