/** Constant states between jumps, which move until two meet and a Riemann problem replaces them. */
import { EventQueue } from './event-queue.ts';
import { reflect, type RiemannRules, solveRiemann } from './riemann.ts';
import { type Boundary, boundaryOf, pointAt, type ProfilePoint, type Setup } from './scheme.ts';
import { type State, stateAt, velocityGain, type Wave, waveBetween } from './wave-curve.ts';

export interface TrackingRules extends RiemannRules {
  /** Fans are split into jumps of about this pressure. */
  readonly fanStep: number;
  /** A wave that changes the velocity by less is merged into its neighbour. */
  readonly weakest: number;
  /** A layer of one phase with less mass is removed when a wave meets its boundary. */
  readonly thinnest: number;
}

/** A jump, with the state on its right. */
class Jump {
  readonly place: number;
  readonly time: number;
  readonly speed: number;
  readonly right: State;
  previous: Jump = this;
  next: Jump = this;
  isGone = false;

  constructor(place: number, time: number, speed: number, right: State) {
    this.place = place;
    this.time = time;
    this.speed = speed;
    this.right = right;
  }

  placeAt(time: number): number {
    return this.place + this.speed * (time - this.time);
  }
}

interface Meeting {
  readonly time: number;
  readonly left: Jump;
  readonly right: Jump;
}

const NUMBERS_PER_JUMP = 5;
const MOST_PHASE_BOUNDARIES = 500;

function splitFan(wave: Wave, step: number): Wave[] {
  const direction = wave.speed > 0 ? 1 : -1;
  const [ahead, behind] = direction > 0 ? [wave.right, wave.left] : [wave.left, wave.right];
  const count = Math.round((ahead.p - behind.p) / step);
  const states = Array.from({ length: count }, (_, k) => {
    const p = ahead.p + ((behind.p - ahead.p) * k) / count;
    return stateAt(ahead.phase, p, ahead.u + direction * velocityGain(ahead, ahead.phase, p, true));
  });
  const pieces = states.map((own, k) => waveBetween(own, states[k + 1] ?? behind, direction, true));
  return direction > 0 ? pieces.reverse() : pieces;
}

/** With a slope of zero, all parts of a fan have one speed. */
const spreads = ({ kind, left }: Wave): boolean => kind === 'fan' && left.phase.slope > 0;

const strength = ({ left, right }: Wave): number =>
  left.phase === right.phase ? Math.abs(left.u - right.u) : Infinity;

export class WavePattern {
  time: number;
  private readonly setup: Setup;
  private readonly rules: TrackingRules;
  /** The list's two ends: far inside the flyer, and the free surface. */
  private readonly head: Jump;
  private readonly surface: Jump;
  private readonly phaseJumps = new Set<Jump>();

  /** Starts without any jump: all is in the flyer's first state. */
  constructor(setup: Setup, rules: TrackingRules, time: number) {
    [this.setup, this.rules, this.time] = [setup, rules, time];
    this.head = new Jump(-Infinity, 0, 0, setup.flyer);
    this.surface = new Jump(setup.mass, 0, 0, setup.target);
    [this.head.next, this.surface.previous] = [this.surface, this.head];
  }

  get surfaceVelocity(): number {
    return this.surface.previous.right.u;
  }

  /** Lets a new state begin at a place beyond all jumps so far, and breaks that jump up. */
  append(place: number, state: State): void {
    const left = this.surface.previous.right;
    const waves = solveRiemann(left, state, this.rules);
    this.insert(this.surface, place, this.simplified(waves, true), state);
  }

  /** Brings the pressure at the free surface to zero. */
  release(): void {
    const waves = this.simplified(reflect(this.surface.previous.right, this.rules), false);
    if (waves.length > 0)
      this.insert(this.surface, this.setup.mass, waves, waves[waves.length - 1].right);
  }

  /**
   * Goes on to a time, and returns false if that takes more than `budget` meetings, or if the
   * phases mix. `notify` is called before and after each meeting at the free surface or a boundary.
   */
  advance(to: number, budget: number, notify?: () => void): boolean {
    const queue = new EventQueue<Meeting>();
    const schedule = (left: Jump): void => {
      const right = left.next;
      if (!(left.speed > right.speed)) return;
      const gap = Math.max(0, right.placeAt(this.time) - left.placeAt(this.time));
      const time = this.time + gap / (left.speed - right.speed);
      if (time <= to) queue.push({ time, left, right });
    };
    for (let jump = this.head.next; jump !== this.surface; jump = jump.next) schedule(jump);
    for (let count = 0, meeting = queue.pop(); meeting; meeting = queue.pop()) {
      const { time, left, right } = meeting;
      if (left.isGone || left.next !== right) continue;
      if (++count > budget || this.phaseJumps.size > MOST_PHASE_BOUNDARIES) return false;
      this.time = time;
      const [first, last] = this.cluster(left, right);
      const [before, after] = [first.previous, last === this.surface ? last : last.next];
      const isNotable =
        notify &&
        (right === this.surface || this.phaseJumps.has(left) || this.phaseJumps.has(right));
      if (isNotable) notify();
      this.resolve(first, last);
      if (isNotable) notify();
      schedule(before);
      if (after.previous !== before) schedule(after.previous);
    }
    this.time = to;
    return true;
  }

  boundaries(): Boundary[] {
    return [...this.phaseJumps]
      .flatMap(
        (jump) =>
          boundaryOf(jump.previous.right, jump.right, jump.speed, jump.placeAt(this.time)) ?? [],
      )
      .sort((a, b) => a.place - b.place);
  }

  /** Visits the states from the first jump to the free surface. */
  forEachState(visit: (state: State, from: number, to: number) => void): void {
    let from = this.head.next.placeAt(this.time);
    for (let jump = this.head.next; jump !== this.surface; jump = jump.next) {
      const to = Math.min(this.setup.mass, Math.max(from, jump.next.placeAt(this.time)));
      visit(jump.right, from, to);
      from = to;
    }
  }

  profile(): ProfilePoint[] {
    const points = [pointAt(this.head.next.placeAt(this.time), this.setup.flyer)];
    this.forEachState((state, from, to) => points.push(pointAt(from, state), pointAt(to, state)));
    return points;
  }

  pack(): Float64Array {
    const numbers: number[] = [];
    for (let jump = this.head.next; jump !== this.surface; jump = jump.next) {
      const { phase, p, u } = jump.right;
      numbers.push(jump.placeAt(this.time), jump.speed, this.setup.phases.indexOf(phase), p, u);
    }
    return Float64Array.from(numbers);
  }

  /** Appends the jumps that `pack` gave. */
  unpack(packed: Float64Array): this {
    for (let k = 0; k < packed.length; k += NUMBERS_PER_JUMP) {
      const [place, speed, phase, p, u] = packed.subarray(k, k + NUMBERS_PER_JUMP);
      this.link(
        this.surface,
        new Jump(place, this.time, speed, stateAt(this.setup.phases[phase], p, u)),
      );
    }
    return this;
  }

  /**
   * The first and last jump that a meeting replaces. Waves can bounce without end in a layer that
   * vanishes, so a layer that has become very thin goes at once, with all that is in it.
   */
  private cluster(left: Jump, right: Jump): [Jump, Jump] {
    const { time, surface, phaseJumps } = this;
    if (right === surface || !(phaseJumps.has(left) || phaseJumps.has(right))) return [left, right];
    const place = left.placeAt(time);
    const isNear = (jump: Jump): boolean =>
      jump !== surface && Math.abs(jump.placeAt(time) - place) < this.rules.thinnest;
    let [first, last, count] = [left, right, 0];
    while (isNear(first.previous)) first = first.previous;
    while (isNear(last.next)) last = last.next;
    for (let jump = first; jump !== last.next; jump = jump.next)
      count += Number(phaseJumps.has(jump));
    return count > 1 ? [first, last] : [left, right];
  }

  private resolve(first: Jump, last: Jump): void {
    const state = first.previous.right;
    if (last === this.surface) {
      this.unlink(first);
      return this.release();
    }
    let place = last.placeAt(this.time);
    for (let jump = first; jump !== last.next; jump = jump.next) {
      // A contact must not drift.
      if (jump.speed === 0) place = jump.place;
      this.unlink(jump);
    }
    const waves = this.simplified(solveRiemann(state, last.right, this.rules), true);
    this.insert(last.next, place, waves, last.right);
  }

  /** Splits the fans, and leaves out weak waves. A jump between two given states needs one wave. */
  private simplified(waves: Wave[], needsOne: boolean): Wave[] {
    const { fanStep, weakest } = this.rules;
    const kept: Wave[] = [];
    for (const wave of waves) {
      if (spreads(wave) && Math.abs(wave.left.p - wave.right.p) > 1.5 * fanStep)
        kept.push(...splitFan(wave, fanStep));
      else if (strength(wave) >= weakest) kept.push(wave);
    }
    if (kept.length > 0 || !needsOne || waves.length === 0) return kept;
    return [waves.reduce((a, b) => (strength(b) > strength(a) ? b : a))];
  }

  private insert(before: Jump, place: number, waves: readonly Wave[], last: State): void {
    for (let k = 0; k < waves.length; k++) {
      const right = k === waves.length - 1 ? last : waves[k].right;
      this.link(before, new Jump(place, this.time, waves[k].speed, right));
    }
  }

  private link(before: Jump, jump: Jump): void {
    jump.previous = before.previous;
    jump.next = before;
    jump.previous.next = before.previous = jump;
    if (jump.previous.right.phase !== jump.right.phase) this.phaseJumps.add(jump);
  }

  private unlink(jump: Jump): void {
    jump.previous.next = jump.next;
    jump.next.previous = jump.previous;
    jump.isGone = true;
    if (this.phaseJumps.size > 0) this.phaseJumps.delete(jump);
  }
}
