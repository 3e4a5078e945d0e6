/** Hierarchical rank-one convexification (Köhler, Neumeier, Peter, Peterseim and Balzani, 2024). */
import { range } from '../../../linalg/vector.ts';
import { instantiate } from '../../../linalg/wasm/builder.ts';
import { LINE } from '../line-kernel.ts';
import { lowerHull } from '../line-hull.ts';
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
  SPLIT_WIDTH,
} from './tree.ts';

/** To displace the previous laminate's direction, another must gain this share more. */
const PREFERENCE = 0.02;
const ROUNDING = 1e-9;
/** Screening looks at one sample in this many. */
const STRIDE = 8;

function determinant(a: Float64Array): number {
  if (a.length === 4) return a[0] * a[3] - a[1] * a[2];
  return (
    a[0] * (a[4] * a[8] - a[5] * a[7]) -
    a[1] * (a[3] * a[8] - a[5] * a[6]) +
    a[2] * (a[3] * a[7] - a[4] * a[6])
  );
}

/** The lowest chord found over a matrix. */
class Chord {
  direction = -1;
  minus = 0;
  plus = 0;
  minusEnergy = 0;
  plusEnergy = 0;
  value = 0;
  endsAtBox = false;
}

/** One thread's means to build laminates. */
export class LaminateSearch {
  /** Whether a phase of some laminate has lain on the edge of the box. */
  hasTouchedBox = false;
  /** How much of its row the last tree takes. */
  filled = 0;
  private readonly setup: LaminateSetup;
  private readonly line: Float64Array;
  private readonly samples: Float64Array;
  private readonly places: Float64Array;
  private readonly near = new Float64Array(3);
  private readonly corners: Int32Array;
  private readonly run: (line: number, target: number, count: number) => void;
  /** A matrix for each level, and one to spare. */
  private readonly matrices: Float64Array[];
  private readonly chord = new Chord();
  private tree: Float64Array = new Float64Array();
  private previous?: Float64Array;

  /** For each level, the direction of its parent, on whose hull it lies already. */
  private readonly spent: Int32Array;
  private firstDirection = 0;
  private leastGain = 0;

  static scratchLength({ samples }: LaminateSetup): number {
    return LINE.length + samples + 6;
  }

  /** `scratch` lies on the heap. */
  constructor(setup: LaminateSetup, scratch: Float64Array) {
    this.setup = setup;
    this.line = scratch;
    this.samples = scratch.subarray(LINE.length);
    this.places = new Float64Array(this.samples.length);

    this.corners = new Int32Array(this.samples.length);
    this.spent = new Int32Array(setup.depth + 1).fill(-1);
    this.run = instantiate(setup.line).run;
    this.matrices = range(setup.depth + 2).map(() => new Float64Array(setup.size));
  }

  remember(memory: number): void {
    this.line[LINE.memory] = memory;
  }

  /** Fills `tree` with the laminate of F, and returns its energy. */
  build(F: Float64Array, rotation: number, tree: Float64Array, previous?: Float64Array): number {
    this.tree = tree;
    this.previous = previous;
    this.filled = 1;
    this.firstDirection = rotation * this.setup.pairs.length;
    this.matrices[0].set(F);
    this.sample(F, 0, 0, 0);
    const energy = this.samples[0];
    this.leastGain = energy < Infinity ? this.setup.leastGain * Math.abs(energy) : 0;
    return this.grow(ROOT, previous ? previous[ROOT] : 0, 0, 1, energy);
  }

  /** `model` is the split at the same place of the previous tree, or 0. */
  private grow(link: number, model: number, level: number, share: number, energy: number): number {
    const { tree, previous, chord, setup } = this;
    tree[link] = 0;
    if (level === setup.depth) return energy;
    const F = this.matrices[level];
    const preferred = previous && model > 0 ? previous[model + DIRECTION] : -1;
    this.findChord(F, energy, this.leastGain / share, preferred, this.spent[level]);
    if (chord.direction < 0) return energy;
    if (energy === Infinity) this.leastGain = setup.leastGain * Math.abs(chord.value);
    const { direction, minus, plus, minusEnergy, plusEnergy } = chord;
    this.hasTouchedBox ||= chord.endsAtBox;
    const split = (tree[link] = this.filled);
    this.filled += SPLIT_WIDTH;
    tree[split + DIRECTION] = this.spent[level + 1] = direction;
    tree[split + MINUS] = minus;
    tree[split + PLUS] = plus;
    const fraction = plusFraction(tree, split);
    const phase = (side: number, s: number, part: number, own: number): number => {
      shift(this.matrices[level + 1], F, s, setup.directions, direction);
      const next = previous && model > 0 ? previous[model + side] : 0;
      return part * this.grow(split + side, next, level + 1, share * part, own);
    };
    return (
      phase(MINUS_LINK, minus, 1 - fraction, minusEnergy) +
      phase(PLUS_LINK, plus, fraction, plusEnergy)
    );
  }

  /** Of directions that tie, the first wins. */
  private findChord(
    F: Float64Array,
    energy: number,
    leastGain: number,
    preferred: number,
    spent: number,
  ): void {
    const { chord, firstDirection } = this;
    chord.direction = -1;
    let level = energy - leastGain;
    if (preferred >= 0 && preferred !== spent && this.tryDirection(F, preferred, level))
      level =
        chord.value - leastGain - (energy < Infinity ? PREFERENCE * (energy - chord.value) : 0);
    for (let k = firstDirection; k < firstDirection + this.setup.pairs.length; k++)
      if (k !== preferred && k !== spent && this.tryDirection(F, k, level))
        level = chord.value - leastGain;
  }

  /** Takes the line's chord over F, if that passes below `level`. */
  private tryDirection(F: Float64Array, direction: number, level: number): boolean {
    const { line, samples, places, corners, chord } = this;
    const { size, radius, directions, needsVolume } = this.setup;
    const spacing = (2 * radius) / this.setup.samples;
    let low = -Infinity;
    let high = Infinity;
    for (let k = 0; k < size; k++) {
      const step = spacing * directions[direction * size + k];
      if (step === 0) continue;
      low = Math.max(low, -radius / Math.abs(step) - F[k] / step);
      high = Math.min(high, radius / Math.abs(step) - F[k] / step);
    }
    const boxFirst = Math.ceil(low - ROUNDING);
    const boxLast = Math.floor(high + ROUNDING);
    let first = boxFirst;
    let last = boxLast;
    if (needsVolume) {
      // det F is linear along a rank-one line.
      const spare = this.matrices[this.setup.depth + 1];
      shift(spare, F, 1, directions, direction);
      const volume = determinant(F);
      const root = volume / (spacing * (volume - determinant(spare)));
      if (root > 0) last = Math.min(last, Math.floor(root));
      else first = Math.max(first, Math.ceil(root));
    }
    const least = this.setup.zoom > 1 ? 0 : 1;
    if (!(first <= -least && last >= least)) return false;
    line[LINE.level] = level;
    const isScreened = this.setup.screening && level < Infinity && last - first > 20 * STRIDE;
    if (isScreened) {
      const reach = this.screen(F, direction, first, last);
      if (!reach) return false;
      first = Math.max(first, reach[0]);
      last = Math.min(last, reach[1]);
    }
    const count = this.hullBelowLevel(F, direction, first, last);
    let after = 0;
    while (after < count && places[corners[after]] < 0) after++;
    if (after === 0 || after === count || places[corners[after]] === 0) return false;
    const [minus, plus] = [places[corners[after - 1]], places[corners[after]]];
    const [minusEnergy, plusEnergy] = [samples[corners[after - 1]], samples[corners[after]]];
    const value = (plus * minusEnergy - minus * plusEnergy) / (plus - minus);
    if (!(value < level)) return false;
    chord.direction = direction;
    chord.minus = minus * spacing;
    chord.plus = plus * spacing;
    chord.minusEnergy = minusEnergy;
    chord.plusEnergy = plusEnergy;
    chord.value = value;
    chord.endsAtBox = minus === boxFirst || plus === boxLast;
    return true;
  }

  /** Samples a line, and returns the count of its hull's corners; or 0 if that stays above the level. */
  private hullBelowLevel(F: Float64Array, direction: number, first: number, last: number): number {
    const { samples, places, near } = this;
    const { zoom } = this.setup;
    let left = -Infinity;
    let right = Infinity;
    if (zoom > 1) {
      this.sample(F, direction, -1, 1, 1 / zoom);
      for (let k = 0; k < near.length; k++) near[k] = samples[k];
      left = zoom * this.leftSlope;
      right = zoom * this.rightSlope;
    }
    this.sample(F, direction, first, last);
    const isAbove = Math.max(left, this.leftSlope) <= Math.min(right, this.rightSlope);
    if (isAbove && this.line[LINE.level] < Infinity) return 0;
    if (zoom > 1) {
      samples.copyWithin(near.length - first, 1 - first, last - first + 1);
      samples.set(near, -first);
    }
    let count = 0;
    for (let i = first; i < 0; i++) places[count++] = i;
    for (let i = zoom > 1 ? -1 : 0; i <= (zoom > 1 ? 1 : 0); i++) places[count++] = i / zoom;
    for (let i = 1; i <= last; i++) places[count++] = i;
    return lowerHull(places, samples, count, this.corners);
  }

  /**
   * The part of a line in which a chord below the level could end, if any. It takes all samples near
   * F, and a few beyond, each lowered by half its second difference: as deep as a dip or kink can hide.
   */
  private screen(
    F: Float64Array,
    direction: number,
    first: number,
    last: number,
  ): number[] | undefined {
    const { samples, places: slopes } = this;
    const level = this.line[LINE.level];
    this.sample(F, direction, Math.max(first, -2 * STRIDE), Math.min(last, 2 * STRIDE));
    let left = this.leftSlope;
    let right = this.rightSlope;
    const [start, end] = [Math.floor(first / STRIDE) - 1, Math.ceil(last / STRIDE) + 1];
    this.sample(F, direction, start, end, STRIDE);
    for (let k = 1; k < end - start; k++) {
      const index = start + k;
      const value = samples[k];
      slopes[k] = NaN;
      if (Math.abs(index) < 2 || value === Infinity) continue;
      let dip = (samples[k - 1] + samples[k + 1]) / 2 - value;
      if (dip === Infinity) dip = Math.abs(Math.min(samples[k - 1], samples[k + 1]) - value);
      const slope = (slopes[k] = (value - (dip > 0 ? dip : 0) - level) / (STRIDE * index));
      if (index < 0 && slope > left) left = slope;
      if (index > 0 && slope < right) right = slope;
    }
    if (left <= right) return undefined;
    let [low, high] = [start + 1, end - 1];
    while (low < -2 && !(slopes[low - start] > right)) low++;
    while (high > 2 && !(slopes[high - start] < left)) high--;
    return [STRIDE * (low - 1), STRIDE * (high + 1)];
  }

  private get leftSlope(): number {
    return Math.max(this.line[LINE.left], this.line[LINE.left + 1]);
  }

  private get rightSlope(): number {
    return Math.min(this.line[LINE.right], this.line[LINE.right + 1]);
  }

  private sample(
    F: Float64Array,
    direction: number,
    first: number,
    last: number,
    stride = 1,
  ): void {
    const { line } = this;
    const { size, radius, samples, directions } = this.setup;
    const spacing = (2 * radius * stride) / samples;
    for (let k = 0; k < size; k++) {
      line[LINE.matrix + k] = F[k];
      line[LINE.matrix + size + k] = spacing * directions[direction * size + k];
    }
    line[LINE.first] = first;
    line[LINE.last] = last;
    this.run(line.byteOffset, this.samples.byteOffset, last - first + 1);
  }
}
