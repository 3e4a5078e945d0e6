import {
  brief,
  InputError,
  requireChoice,
  requireKnownKeys,
  requirePositive,
} from '../../errors.ts';
import { outputs } from '../../run/outputs.ts';
import { Diagram, Profile } from './diagram.ts';
import { Display } from './display.ts';
import { column, type History, runScheme } from './history.ts';
import { lowDensityPhase, type Phase, type ShockMaterial } from './material.ts';
import {
  checkedPlan,
  idealScheme,
  type ShockSolveOptions,
  SOLVERS,
  viscousScheme,
} from './options.ts';
import { ShockRecord } from './record.ts';
import { solveRiemann } from './riemann.ts';
import type { Setup } from './scheme.ts';
import { describeWave, type ShockWave, splitSpeeds } from './waves.ts';
import { stateAt } from './wave-curve.ts';

export interface PlateImpactOptions {
  /** The target's material. */
  material: ShockMaterial;
  /** The flyer's, if it is another. The flyer is so thick that its back plays no part. */
  flyer?: ShockMaterial;
  speed: number;
  /** Of the target, whose back is free. */
  thickness: number;
  /** Says that the inputs are in SI units, so that charts can be in mm, µs and GPa. */
  units?: 'SI';
}

/** A velocity of the free surface against time. */
export interface MeasuredRecord {
  times: readonly number[];
  velocities: readonly number[];
}

const DIAGRAM_COLUMNS = 360;
/** The diagram reaches this share of the target's thickness into the flyer, unless that is cut. */
const SHOWN_FLYER = 0.3;

const constantsOf = (ld: Phase): string =>
  [ld, ld.other].map((own) => own && [own.density, own.soundSpeed, own.slope, own.critical]).join();

function setUp({
  material,
  flyer: flyerMaterial = material,
  speed,
  thickness,
}: PlateImpactOptions): Setup {
  const [ld, other] = [
    lowDensityPhase(material, 'target'),
    lowDensityPhase(flyerMaterial, 'flyer'),
  ];
  const flyerPhase = constantsOf(ld) === constantsOf(other) ? ld : other;
  const [flyer, target] = [
    stateAt(flyerPhase, 0, requirePositive('speed', speed)),
    stateAt(ld, 0, 0),
  ];
  const mass = requirePositive('thickness', thickness) * ld.density;
  const waves = solveRiemann(flyer, target, { hasFans: true, overshoot: 0 });
  const shocked = waves.find((wave) => wave.speed > 0)?.left;
  if (!shocked || !waves.every(({ left }) => left.phase.admits(left.v)))
    throw new InputError(
      `The speed ${brief(speed)} compresses the material beyond its equation of state, which needs s η < 1 and a positive volume.`,
    );
  const phases = [ld, ld.other, flyerPhase, flyerPhase.other].filter(
    (phase) => phase !== undefined,
  );
  return { flyer, target, mass, waves, shocked, phases };
}

/** The pairs of a measured record in which both numbers are there. */
export function usablePoints(record: MeasuredRecord): MeasuredRecord {
  const { times, velocities } = record ?? {};
  if (!(times?.length > 0) || times.length !== velocities?.length)
    throw new InputError(
      'A measured record needs times and velocities, as two lists of one length.',
    );
  const kept = Array.from(times.keys()).filter((k) => Number.isFinite(times[k] + velocities[k]));
  return { times: kept.map((k) => times[k]), velocities: kept.map((k) => velocities[k]) };
}

export class PlateImpact {
  /** The waves that the impact sends into the target, the fastest first. */
  readonly waves: readonly ShockWave[];
  /** One shock without transformation, a precursor and a front, or one front. */
  readonly regime: 'shock' | 'split' | 'overdriven';
  /** The flyer speeds between which the wave is split. Either may be infinite. */
  readonly splitSpeeds: readonly [number, number];
  readonly thickness: number;
  private readonly setup: Setup;
  private readonly display: Display;

  constructor(options: PlateImpactOptions) {
    requireKnownKeys('plateImpact', options, ['material', 'flyer', 'speed', 'thickness', 'units']);
    if (options.units !== undefined) requireChoice('units', options.units, ['SI']);
    const setup = (this.setup = setUp(options));
    this.thickness = options.thickness;
    this.display = new Display(options.units === 'SI', options.thickness);
    const forward = setup.waves.filter(({ speed }) => speed > 0).reverse();
    this.waves = forward.map((wave) => describeWave(wave, setup.target.phase));
    this.regime =
      setup.shocked.phase.name === 'LD' ? 'shock' : forward.length > 1 ? 'split' : 'overdriven';
    this.splitSpeeds = splitSpeeds(setup.flyer.phase, setup.target.phase);
    outputs.usesMethod('shock-transformation');
  }

  /** Charts the p–v plane: this impact's Rayleigh lines, and unless told otherwise both phases. */
  showStates(options: { label?: string; phases?: boolean } = {}): void {
    requireKnownKeys('showStates', options, ['label', 'phases']);
    const { label = 'Rayleigh lines', phases = true } = options;
    this.display.statePlane(String(label), this.setup, phases);
  }

  /** Lays a measured record over the free-surface charts. */
  overlay(record: MeasuredRecord, label = 'Measured'): void {
    const { times, velocities } = usablePoints(record);
    this.display.scaledSurface(String(label), times, velocities);
    this.display.surface(String(label), times, velocities);
  }

  /**
   * Follows the waves from the impact to an end time.
   * @example await impact.solve({ solver: 'viscous', viscosity: [91.1, 1270], endTime: 2.6e-6 })
   */
  async solve(options: ShockSolveOptions): Promise<ShockRecord> {
    const { setup, display, thickness } = this;
    const { endTime, solver, gauges, samples, shows } = checkedPlan(options, thickness);
    const name = String(options.label ?? SOLVERS[solver].name);
    const viscous = solver === 'viscous' ? viscousScheme(setup, options) : undefined;
    const scheme = viscous ?? idealScheme(setup, options);
    const hasCharts = shows !== 'nothing';
    for (const warning of viscous?.warnings ?? [])
      if (hasCharts) outputs.warn(`${name}: ${warning}`);
      else outputs.log(`${name}: ${warning}`);

    const depths = [options.flyerDepth ? 0 : -SHOWN_FLYER * thickness, thickness] as const;
    const diagram = new Diagram([DIAGRAM_COLUMNS, samples], depths, endTime);
    const body = shows === 'all' ? display.diagramGrid(diagram) : undefined;
    if (hasCharts) display.reserve(name, this.regime !== 'shock', gauges);
    const chartSurface = (rows: History): void =>
      display.surface(name, column(rows, 'surface', 0), column(rows, 'surface', 1));
    const history = await runScheme(setup, scheme, {
      endTime,
      diagram,
      gauges,
      name,
      steps: Math.min(40, Math.ceil(samples / 2)),
      onStep: hasCharts ? chartSurface : undefined,
      onFrame: body && ((time) => outputs.frame(body, time, () => display.diagramFields(diagram))),
    });

    const profile = new Profile(setup, scheme.profile(), history.surface.at(-1) ?? thickness);
    const record = new ShockRecord({ history, diagram, profile, gauges, display });
    if (!hasCharts) return record;
    display.scaledSurface(name, record.times, record.velocities);
    if (record.boundary.length > 0) display.boundary(name, history);
    for (const depth of gauges) display.gauge(name, depth, record.gauge(depth));
    display.profile(name, record.profile);
    const tension = -diagram.field('pressure').reduce((a, b) => Math.min(a, b));
    if (tension > 0.05 * setup.shocked.p)
      outputs.warn(`${name}: a tension of ${brief(tension)} arises. The model does not spall.`);
    return record;
  }
}

/**
 * A thick flyer that strikes a plate, whose material may change its phase under the shock.
 * @example
 * const impact = plateImpact({ material: { ld, hd }, speed: 1000, thickness: 6.3e-3, units: 'SI' });
 * const record = await impact.solve({ endTime: 2.6e-6 });
 */
export const plateImpact = (options: PlateImpactOptions): PlateImpact => new PlateImpact(options);
