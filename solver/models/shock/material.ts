import {
  brief,
  InputError,
  requireFinite,
  requireKnownKeys,
  requirePositive,
} from '../../errors.ts';

/** A phase with p = ρ₀ c₀² η / (1 − s η)², where η = 1 − v/v₀. */
export interface ShockPhase {
  /** ρ₀, at zero pressure. */
  density: number;
  /** c₀, at zero pressure. */
  soundSpeed: number;
  /** s, the slope of the shock's speed against the particle speed. */
  slope: number;
  /** The highest pressure of the low-density phase, or the lowest of the high-density phase. */
  critical?: number;
}

/** A low-density and a high-density phase. Without `hd`, the material never transforms. */
export interface ShockMaterial {
  ld: ShockPhase;
  hd?: ShockPhase;
}

export type PhaseName = 'LD' | 'HD';

export class Phase {
  readonly name: PhaseName;
  readonly density: number;
  readonly soundSpeed: number;
  readonly slope: number;
  readonly critical: number;
  /** The phase that it turns into. */
  other?: Phase;
  private readonly modulus: number;

  constructor(name: PhaseName, { density, soundSpeed, slope, critical = Infinity }: ShockPhase) {
    [this.name, this.critical] = [name, critical];
    [this.density, this.soundSpeed, this.slope] = [density, soundSpeed, slope];
    this.modulus = density * soundSpeed ** 2;
  }

  /** Where the equation of state turns back, in tension. */
  get leastPressure(): number {
    return -this.modulus / Math.max(4 * this.slope, 1e-3);
  }

  /** How far a pressure lies beyond the critical one. It is negative where the phase exists. */
  excess(p: number): number {
    return this.name === 'LD' ? p - this.critical : this.critical - p;
  }

  /** Whether the equation of state holds at this volume. */
  admits(v: number): boolean {
    return v > 0 && Math.abs(this.slope * (1 - v * this.density)) < 1;
  }

  pressure(v: number): number {
    const eta = 1 - v * this.density;
    const rest = 1 - this.slope * eta;
    return (this.modulus * eta) / (rest * rest);
  }

  volume(p: number): number {
    const q = p / this.modulus;
    const sq = this.slope * q;
    return (1 - (2 * q) / (1 + 2 * sq + Math.sqrt(1 + 4 * sq))) / this.density;
  }

  /** −dp/dv */
  stiffness(v: number): number {
    const y = this.slope * (1 - v * this.density);
    return (this.modulus * this.density * (1 + y)) / ((1 - y) * (1 - y) * (1 - y));
  }

  /** The speed of sound in the mass coordinate. */
  impedance(v: number): number {
    return Math.sqrt(this.stiffness(v));
  }

  /** ∫ √(−dp/dv) dv from v to v₀, which is (c₀/s) (2 √((1 + y)/(1 − y)) − 2 − asin y) with y = s η. */
  fanIntegral(v: number): number {
    const eta = 1 - v * this.density;
    const y = this.slope * eta;
    const root = Math.sqrt(1 - y);
    const arc = y === 0 ? 1 : Math.asin(y) / y;
    return this.soundSpeed * eta * (4 / (root * (root + Math.sqrt(1 + y))) - arc);
  }
}

function checkedPhase(
  name: PhaseName,
  owner: string,
  given: ShockPhase,
  transforms: boolean,
): Phase {
  const whose = `of the ${owner}'s ${name} phase`;
  const keys = ['density', 'soundSpeed', 'slope', 'critical'];
  requireKnownKeys(`The ${owner}'s ${name} phase`, given, keys);
  requirePositive(`The density ${whose}`, given.density);
  requirePositive(`The sound speed ${whose}`, given.soundSpeed);
  if (requireFinite(`The slope ${whose}`, given.slope) < 0)
    throw new InputError(`The slope ${whose} must not be negative, but is ${given.slope}.`);
  if (transforms)
    (name === 'LD' ? requirePositive : requireFinite)(
      `The critical pressure ${whose}`,
      given.critical,
    );
  else if (given.critical !== undefined)
    throw new InputError(`The ${owner} has a critical pressure, but no hd phase to turn into.`);
  return new Phase(name, given);
}

/** Checks a material, and gives its low-density phase, which leads to the other. */
export function lowDensityPhase(material: ShockMaterial, owner: string): Phase {
  requireKnownKeys(`The ${owner}`, material, ['ld', 'hd']);
  const ld = checkedPhase('LD', owner, material.ld, Boolean(material.hd));
  if (!material.hd) return ld;
  const hd = checkedPhase('HD', owner, material.hd, true);
  if (hd.critical > ld.critical)
    throw new InputError(
      `The ${owner} has no phase between its LD critical pressure ${brief(ld.critical)} and its HD critical pressure ${brief(hd.critical)}. The HD one must not be the higher.`,
    );
  for (const p of [ld.critical, hd.critical]) {
    const [light, dense] = [ld.volume(p), hd.volume(p)];
    if (!ld.admits(light) || !hd.admits(dense))
      throw new InputError(
        `The critical pressure ${brief(p)} is outside the range of the ${owner}'s equations of state, which need |s η| < 1 and a positive volume.`,
      );
    if (dense >= light)
      throw new InputError(
        `The volume jump must be positive, but at the critical pressure ${brief(p)} the ${owner}'s HD phase has the density ${brief(1 / dense)}, and its LD phase ${brief(1 / light)}.`,
      );
  }
  [ld.other, hd.other] = [hd, ld];
  return ld;
}
