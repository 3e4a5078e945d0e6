import { Sampler } from '../../../fem/sampler.ts';
import { mul } from '../../../formula/scalar.ts';
import type { Solution } from '../../../stepping/stage-model.ts';
import { toVector, type Vector } from '../../solid/deformed-state.ts';
import { DegradedState } from '../state.ts';
import type { CrystalBody } from './body.ts';
import { crackEnergy } from './crack.ts';

/** Each entry is for the whole body. */
export interface CrystalEnergies {
  readonly elastic: number;
  readonly crack: number;
  /** The work of slip so far, with the part that hardening stores. */
  readonly plastic: number;
  /** What the viscosity of s has dissipated so far. */
  readonly viscous: number;
}

/** What only the whole run knows. */
export interface Tally {
  /** x, y and z for each of the mesh's regions. */
  readonly peaks: Float64Array;
  readonly healing: number;
}

const samplers = new WeakMap<CrystalBody, Sampler>();

function energySampler(body: CrystalBody): Sampler {
  const { space, parts, kinematics, remembered } = body;
  const [{ domain, sampling, energy }] = parts;
  const crack = crackEnergy(body.crystal, body.integrity);
  const densities = [energy, crack, remembered('slipWork'), remembered('viscousWork')];
  const weighted = densities.map((density) => mul(kinematics.weight, density));
  return new Sampler(space, domain, sampling, weighted);
}

/**
 * A slipping and cracking crystal at one time. `variable` and `integrate` know `s`, the degradation
 * `g`, the accumulated slip `ep`, the driving energy `He`, the plastic strain `Ep`, and the slips
 * `gamma1`, `gamma2` and so on.
 */
export class CrystalState extends DegradedState {
  /** The most by which s has risen above its own earlier minimum, at any node and time so far. */
  readonly healing: number;
  private readonly crystal: CrystalBody;

  private readonly peaks: Float64Array;

  /** @internal */
  constructor(body: CrystalBody, solution: Solution, { peaks, healing }: Tally) {
    super(body, solution);
    this.crystal = body;

    this.peaks = peaks;
    this.healing = healing;
  }

  get energies(): CrystalEnergies {
    const sampler = samplers.get(this.crystal) ?? energySampler(this.crystal);
    samplers.set(this.crystal, sampler);
    const [elastic, crack, plastic, viscous] = sampler.integrate(this.solution);
    return { elastic, crack, plastic, viscous };
  }

  /**
   * Each component of a region's reaction, when it was largest in size.
   * @example stopWhen: (state) => state.reaction('top').y < 0.01 * state.peakReaction('top').y
   */
  peakReaction(region: string): Vector {
    // A wrong name fails here, with the right ones.
    this.mesh.nodesIn(region);
    return toVector(this.peaks.subarray(3 * this.mesh.regionNames.indexOf(region)));
  }
}
