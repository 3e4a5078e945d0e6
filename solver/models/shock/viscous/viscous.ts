/** The viscous critical-stress model: smooth shocks, and sharp phase boundaries. */
import { brief, InputError } from '../../../errors.ts';
import type { Fault } from '../../../fem/equations.ts';
import { range } from '../../../linalg/vector.ts';
import {
  type Boundary,
  boundaryOf,
  type Observer,
  type ProfilePoint,
  type Scheme,
  type Setup,
} from '../scheme.ts';
import { Tracking } from '../tracking.ts';
import type { Wave } from '../wave-curve.ts';
import {
  type Domain,
  nodeAt,
  nodeCount,
  packDomains,
  sampledDomain,
  spacing,
  strainRate,
  unpackDomains,
} from './domains.ts';
import { ThetaStepper } from './stepper.ts';
import { FEWEST_NODES, revised, type TopologyRules } from './topology.ts';

export interface ViscousSettings {
  /** Ahead of the precursor, and behind it. */
  readonly viscosities: readonly [number, number];
  /** w, per thickness of the target. */
  readonly sharpness: number;
  readonly theta: number;
  /** The share of the target that the precursor has crossed when the ideal solution hands over. */
  readonly start: number;
  readonly endTime: number;
  readonly nodes?: number;
  readonly timeStep?: number;
  /** If given, the flyer is a layer of this mass in its shocked state. */
  readonly flyerMass?: number;
}

const [FEWEST_DEFAULT_NODES, MOST_DEFAULT_NODES] = [150, 1500];
const MOST_DOMAINS = 24;
/** As a share of the target. Behind a front that barely moves, finer cells would drown in round-off. */
const THINNEST_CELL = 1e-5;
const [COURANT, PECLET, OVERSHOOT, TOLERANCE] = [2, 2, 0.1, 1e-9];

/** Whether a front runs into a state that is not critical, for which there are no interface equations. */
const isOverdriven = ({ kind, left, right, speed }: Wave): boolean => {
  const ahead = speed > 0 ? right : left;
  return kind === 'forward' && ahead.p !== ahead.phase.critical;
};

export class Viscous implements Scheme {
  readonly advice = 'Try more nodes, a shorter timeStep or an earlier endTime.';
  readonly cutBacks = 5;
  readonly warnings: string[] = [];
  private readonly setup: Setup;
  private readonly settings: ViscousSettings;
  private readonly precursorSpeed: number;
  private readonly startTime: number;
  private readonly timeStep: number;
  private readonly rules: TopologyRules;
  /** Until the precursor is reflected, no new phase can form; but its sharp start overshoots. */
  private readonly earlyRules: TopologyRules;
  private readonly stepper: ThetaStepper;
  /** Serves until the start time, since the domains have no width at impact. */
  private readonly ideal: Tracking;
  private domains: readonly Domain[];
  private time = 0;

  constructor(setup: Setup, settings: ViscousSettings) {
    [this.setup, this.settings] = [setup, settings];
    const { mass, waves, flyer } = setup;
    const { flyerMass, viscosities } = settings;
    if (waves.some((wave) => isOverdriven(wave) && (wave.speed > 0 || flyerMass === undefined)))
      throw new InputError(
        `At the speed ${brief(flyer.u)} the front is overdriven: the state ahead of it is not critical, and the viscous model does not cover that. Use an ideal solver.`,
      );
    this.precursorSpeed = waves[waves.length - 1].speed;
    this.startTime = (settings.start * mass) / this.precursorSpeed;
    this.ideal = new Tracking(setup, {
      hasFans: false,
      overshoot: 0,
      fanStep: Infinity,
      weakest: 0,
      thinnest: 0,
    });
    this.domains = this.firstDomains();
    const h = spacing(this.domains[this.domains.length - 1]);
    this.timeStep = settings.timeStep ?? Math.min(COURANT * h, mass / 400) / this.precursorSpeed;
    const peclet = (this.precursorSpeed * h * setup.target.v) / viscosities[0];
    if (peclet > 1.25 * PECLET)
      this.warnings.push(
        `The cell Péclet number at the precursor is ${Number(peclet.toPrecision(2))}, so the record may ring. About ${Math.ceil((peclet / PECLET) * nodeCount(this.domains[this.domains.length - 1]))} nodes bring it down to ${PECLET}.`,
      );
    if (Math.max(...viscosities) / (this.precursorSpeed * setup.target.v) > mass / 10)
      this.warnings.push(
        'The viscous length μ/(ρ c) is over a tenth of the plate, so the ideal solution is a poor start.',
      );
    const fastest = setup.shocked.phase.impedance(setup.shocked.v);
    if (
      flyerMass !== undefined &&
      mass / this.precursorSpeed + (2 * (mass + flyerMass)) / fastest < settings.endTime
    )
      this.warnings.push(
        'Waves that the cut through the flyer reflects may reach the free surface before the end. Raise flyerDepth, or leave it out.',
      );
    this.rules = {
      thinnest: Math.max(mass / 1000, this.precursorSpeed * this.timeStep),
      // Ringing must not nucleate anything.
      overshoot: OVERSHOOT * Math.max(1, peclet / PECLET),
      widestCell: mass / 100,
      nodes: settings.nodes ?? 4 * FEWEST_DEFAULT_NODES,
    };
    this.earlyRules = { ...this.rules, overshoot: Infinity };
    this.stepper = new ThetaStepper(TOLERANCE * flyer.u);
  }

  /** A step from μ₂ to μ₁ that follows the ideal precursor, and lies mostly behind it. */
  readonly viscosity = (place: number, time: number): number => {
    const { viscosities, sharpness } = this.settings;
    const argument = (sharpness * (place - this.precursorSpeed * time)) / this.setup.mass + 2;
    // (1 − tanh a) / 2 = 1 / (1 + exp 2a)
    return viscosities[0] + (viscosities[1] - viscosities[0]) / (1 + Math.exp(2 * argument));
  };

  pack(): Float64Array {
    return packDomains(this.domains, this.setup.phases);
  }

  unpack(packed: Float64Array, time: number): void {
    [this.domains, this.time] = [unpackDomains(packed, this.setup.phases), time];
    if (time < this.startTime) this.ideal.advance(0, time, () => undefined);
  }

  advance(from: number, to: number, observe: Observer, caution: number): Fault | undefined {
    if (from < this.startTime) this.ideal.advance(from, Math.min(to, this.startTime), observe);
    const start = Math.max(from, this.startTime);
    const steps = Math.ceil((to - start) / (caution * this.timeStep) - 1e-6);
    const [length, impedance] = [(to - start) / steps, this.precursorSpeed];
    const { viscosity, settings } = this;
    const arrival = this.setup.mass / this.precursorSpeed;
    for (let k = 0; k < steps; k++) {
      const step = {
        time: start + k * length,
        length,
        theta: settings.theta,
        viscosity,
        impedance,
      };
      const domains = revised(this.domains, step.time < arrival ? this.earlyRules : this.rules);
      if (domains.length > MOST_DOMAINS) return { text: 'the phases mix finely' };
      const next = this.stepper.advance(domains, step);
      if (!Array.isArray(next)) return next;
      [this.domains, this.time] = [next, k === steps - 1 ? to : step.time + length];
      observe(this.time, next[next.length - 1].values.at(-1) ?? NaN, this.boundaries().at(-1));
    }
    this.time = to;
    return undefined;
  }

  profile(): ProfilePoint[] {
    if (this.time < this.startTime) return this.ideal.profile();
    return this.domains.flatMap((domain) => range(nodeCount(domain)).map((k) => nodeAt(domain, k)));
  }

  boundaries(): Boundary[] {
    if (this.time < this.startTime) return this.ideal.boundaries();
    return this.domains.slice(1).flatMap((right, d) => {
      const left = this.domains[d];
      const [a, b] = [nodeAt(left, nodeCount(left) - 1), nodeAt(right, 0)];
      const jump = strainRate(left, nodeCount(left) - 1) - strainRate(right, 0);
      return boundaryOf(a, b, left.flux, left.to, this.viscosity(left.to, this.time) * jump) ?? [];
    });
  }

  /** The ideal solution at the start time, cut at its phase boundaries and at a change of material. */
  private firstDomains(): Domain[] {
    const { setup, settings, startTime } = this;
    const { flyerMass, viscosities, endTime } = settings;
    const waves = setup.waves.filter(({ speed }) => flyerMass === undefined || speed >= 0);
    // The flyer's first wave, with its viscous foot, stays clear of the left end.
    const { speed } = waves[0];
    const foot = (10 * viscosities[1]) / (setup.flyer.v * Math.abs(speed));
    let from = flyerMass === undefined ? speed * Math.max(endTime, startTime) - foot : -flyerMass;
    // Without any such cut, one at the impact face keeps the fine cells in the target.
    if (flyerMass === undefined && waves.every(({ left, right }) => left.phase === right.phase))
      waves.splice(1, 0, { kind: 'contact', left: setup.shocked, right: setup.shocked, speed: 0 });
    const cuts = [...waves.filter(({ kind }) => kind !== 'shock'), undefined];
    let first = 0;
    return cuts.map((cut) => {
      const last = cut ? waves.indexOf(cut) : waves.length;
      const inside = waves.slice(first, last);
      const { phase } = cut?.left ?? setup.target;
      const to = cut ? cut.speed * startTime : setup.mass;
      const mu = cut ? viscosities[1] : Math.min(...viscosities);
      const wanted = Math.ceil(((to - from) * this.precursorSpeed) / (phase.density * PECLET * mu));
      const most = cut ? MOST_DEFAULT_NODES / 2 : MOST_DEFAULT_NODES;
      const asked = settings.nodes ?? Math.min(most, Math.max(FEWEST_DEFAULT_NODES, wanted));
      const room = Math.floor((to - from) / (THINNEST_CELL * setup.mass));
      const nodes = Math.min(asked, Math.max(FEWEST_NODES, room));
      const h = (to - from) / (nodes - 1);
      // Cell means, so that a shock starts at its place and not at the nearest node.
      const mean = (field: 'v' | 'u') => (place: number) =>
        inside.reduce(
          (sum: number, { left, right, speed: own }) =>
            sum +
            (left[field] - right[field]) *
              Math.min(1, Math.max(0, (own * startTime - place) / h + 0.5)),
          (cut?.left ?? setup.target)[field],
        );
      const domain = sampledDomain(phase, [from, to], nodes, mean('v'), mean('u'));
      [from, first] = [to, last + 1];
      return cut?.kind === 'forward' ? { ...domain, kind: cut.kind, flux: cut.speed } : domain;
    });
  }
}
