/** Riemann problems as a script sees them. */
import { brief, InputError, requireChoice, requireFinite, requireKnownKeys } from '../../errors.ts';
import { bracketedRoot } from '../../linalg/roots.ts';
import { outputs } from '../../run/outputs.ts';
import { lowDensityPhase, type Phase, type PhaseName, type ShockMaterial } from './material.ts';
import { solveRiemann } from './riemann.ts';
import {
  jumpSpeed,
  type State,
  stateAt,
  type Wave,
  waveCurve,
  type WaveKind,
} from './wave-curve.ts';

export interface ShockState {
  phase: PhaseName;
  pressure: number;
  velocity: number;
  density: number;
}

export interface ShockWave {
  /** `'release'` is a rarefaction taken as a jump; `'forward'` and `'backward'` are fronts. */
  kind: WaveKind;
  /** dX/dt, where X is the depth in the low-density phase at rest. For a fan, that of its head. */
  speed: number;
  /** The speed of a fan's tail; for a jump, its speed again. */
  tailSpeed: number;
  /** For a contact, ahead is to the right. */
  ahead: ShockState;
  behind: ShockState;
}

const describeState = ({ phase, p, u, v }: State): ShockState => ({
  phase: phase.name,
  pressure: p,
  velocity: u,
  density: 1 / v,
});

export function describeWave({ kind, left, right, speed }: Wave, ld: Phase): ShockWave {
  const [ahead, behind] = speed < 0 ? [left, right] : [right, left];
  const speedAt = ({ phase, v }: State): number =>
    (kind === 'fan' ? Math.sign(speed) * phase.impedance(v) : speed) / ld.density;
  return {
    kind,
    speed: speedAt(ahead),
    tailSpeed: speedAt(behind),
    ahead: describeState(ahead),
    behind: describeState(behind),
  };
}

/** The flyer speeds at which the target starts to transform, and at which its front is overdriven. */
export function splitSpeeds(flyer: Phase, target: Phase): [number, number] {
  const hd = target.other;
  if (!hd) return [Infinity, Infinity];
  const speedFor = (p: number): number =>
    [flyer, target].reduce(
      (sum, phase) => sum + (waveCurve(stateAt(phase, 0, 0), p, 1, true).at(-1)?.u ?? NaN),
      0,
    );
  const critical = stateAt(target, target.critical, 0);
  const precursor = jumpSpeed(stateAt(target, 0, 0), critical);
  const lead = (p: number): number => jumpSpeed(critical, stateAt(hd, p, 0)) - precursor;
  let high = 2 * critical.p;
  while (lead(high) < 0 && hd.admits(hd.volume(high))) high *= 2;
  const top = lead(high) >= 0 ? bracketedRoot(lead, critical.p, high) : Infinity;
  return [speedFor(critical.p), hd.admits(hd.volume(top)) ? speedFor(top) : Infinity];
}

type GivenState = Omit<ShockState, 'density'> & { density?: number };

function checkedState(ld: Phase, side: string, given: GivenState): State {
  requireKnownKeys(`The ${side} state`, given, ['phase', 'pressure', 'velocity', 'density']);
  const name = requireChoice(`The ${side} phase`, given.phase, ld.other ? ['LD', 'HD'] : ['LD']);
  const phase = (name === 'HD' && ld.other) || ld;
  const p = requireFinite(`The ${side} pressure`, given.pressure);
  if (phase.excess(p) > 0 || !phase.admits(phase.volume(p)))
    throw new InputError(`The ${name} phase does not exist at the ${side} pressure, ${brief(p)}.`);
  return stateAt(phase, p, requireFinite(`The ${side} velocity`, given.velocity));
}

/**
 * The exact waves, from left to right, into which a jump between two states of a material breaks up.
 * A state's density follows from its pressure, and is not read.
 * @example shockRiemann(material, { phase: 'HD', pressure: 16e9, velocity: 500 }, { phase: 'LD', pressure: 0, velocity: 650 })
 */
export function shockRiemann(
  material: ShockMaterial,
  left: GivenState,
  right: GivenState,
  options: { rarefactions?: 'fans' | 'jumps' } = {},
): ShockWave[] {
  requireKnownKeys('shockRiemann', options, ['rarefactions']);
  const hasFans =
    requireChoice('rarefactions', options.rarefactions ?? 'fans', ['fans', 'jumps']) === 'fans';
  const ld = lowDensityPhase(material, 'material');
  const [a, b] = [checkedState(ld, 'left', left), checkedState(ld, 'right', right)];
  const waves = solveRiemann(a, b, { hasFans, overshoot: 0 });
  if (!waves.every(({ left: own }) => own.phase.admits(own.v)))
    throw new InputError('These states compress the material beyond its equation of state.');
  outputs.usesMethod('shock-transformation');
  return waves.map((wave) => describeWave(wave, ld));
}
