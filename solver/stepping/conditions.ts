import { briefPoint, InputError, listNames } from '../errors.ts';
import type { Term } from '../fem/assembler.ts';
import type { Domain } from '../fem/domain.ts';
import type { Fault } from '../fem/equations.ts';
import { residualForm } from '../fem/form.ts';
import type { PlaceFormulas, TimedValues } from '../fem/place-formula.ts';
import type { Field, Space } from '../fem/space.ts';
import { type Tie, TieForest } from '../fem/ties.ts';
import { dependsOn, mul, type Scalar, substitute, variable, ZERO } from '../formula/scalar.ts';
import { pairByTranslation } from '../mesh/pairing.ts';
import type { Glyphs } from '../run/events.ts';
import { loadGlyphs, supportGlyphs, tieGlyphs } from './glyphs.ts';
import type { Indenter } from './indenter.ts';

/** Values of one component that are held or prescribed. */
export interface Support {
  readonly region: string;
  readonly field: Field;
  readonly component: number;
  readonly nodes: Int32Array;
  readonly indices: Int32Array;
  /** Without a target, the values stay as they are. */
  readonly target?: TimedValues;
}

interface Load {
  readonly kind: string;
  readonly region: string;
  readonly term: Term;
  readonly fluxes: ReadonlyMap<Scalar, Scalar>;
  /** The load's own time, which stands still once the load is replaced or released. */
  readonly clock: Scalar;
  readonly factor: Scalar;
  from: number;
  to: number;
  isNew: boolean;
  isRetired: boolean;
}

/** A span of time in which the same conditions hold. */
export interface Stage {
  readonly start: number;
  readonly end: number;
  readonly startValues: Float64Array;
}

export const shareOfStage = ({ start, end }: Pick<Stage, 'start' | 'end'>, time: number): number =>
  (time - start) / (end - start);

/**
 * Supports, ties and loads, and how they change over stages. A value that does not mention `t`
 * is reached linearly over the stage in which it is given, and then stays.
 */
export class Conditions {
  supports: Support[] = [];
  /** Lists of node pairs (image, source). */
  readonly tiedNodes: Int32Array[] = [];
  readonly indenters: Indenter[] = [];
  readonly isSudden: boolean;
  private loads: Load[] = [];
  private readonly ties: Tie[] = [];
  private forest?: TieForest;
  private firstStage?: Stage;
  private readonly space: Space;
  private readonly formulas: PlaceFormulas;

  /** With `isSudden`, every value holds from the start of its stage. */
  constructor(space: Space, formulas: PlaceFormulas, isSudden = false) {
    this.isSudden = isSudden;
    this.space = space;
    this.formulas = formulas;
  }

  get loadTerms(): Term[] {
    return [...this.loads, ...this.indenters].map(({ term }) => term);
  }

  /** The loads that follow formulas of time in the coming stage. */
  get timedLoads(): Pick<Load, 'term' | 'fluxes'>[] {
    return this.loads.filter(
      ({ fluxes, isRetired }) =>
        !isRetired && dependsOn([...fluxes.values()], [this.formulas.time]),
    );
  }

  /** Where supports overlap, the later one counts. */
  support(
    region: string,
    field: Field,
    component: number,
    target?: Scalar,
    given = this.space.mesh.nodesIn(region),
  ): void {
    const chosen = new Set(given);
    const own = field.sites.map((_, k) => k).filter((k) => chosen.has(field.sites[k]));
    if (own.length === 0)
      throw new InputError(`'${region}' has no node that carries the ${field.name}.`);
    const nodes = own.map((k) => field.sites[k]);
    const indices = own.map((k) => field.offset + k * field.components + component);
    this.supports = this.supports.filter(
      (other) => other.region !== region || other.field !== field || other.component !== component,
    );
    this.supports.push({
      region,
      field,
      component,
      nodes,
      indices,
      target: target && this.formulas.atNodes(target, nodes),
    });
  }

  /** Adds to a load of this stage, and replaces one of the same kind and region from before. */
  load(kind: string, region: string, domain: Domain, fluxes: ReadonlyMap<Scalar, Scalar>): void {
    const { time } = this.formulas;
    const [clock, factor] = [variable(), variable()];
    const isRamped = !this.isSudden && !dependsOn([...fluxes.values()], [time]);
    const scaled = new Map(
      [...fluxes].map(([key, flux]) => [key, mul(factor, substitute([flux], [time], [clock])[0])]),
    );
    const form = residualForm(this.space, scaled, {
      parameters: [clock, factor],
      accuracy: 'mass',
    });
    for (const old of this.loads) {
      if (old.kind !== kind || old.region !== region || old.isNew) continue;
      Object.assign(old, { from: isRamped ? old.from : 0, to: 0, isRetired: true });
    }
    const term = { label: `the ${kind} on '${region}'`, domain, form, isLoad: true };
    this.loads.push({
      kind,
      region,
      term,
      fluxes,
      clock,
      factor,
      from: isRamped ? 0 : 1,
      to: 1,
      isNew: true,
      isRetired: false,
    });
  }

  /** Takes away the supports and loads on a region. Their forces fall to zero over the next stage. */
  release(region: string): void {
    const known = [...this.supports, ...this.loads].map((condition) => condition.region);
    if (!known.includes(region)) {
      throw new InputError(
        `'${region}' has no support or load to release. These have: ${listNames(known)}.`,
      );
    }
    this.supports = this.supports.filter((support) => support.region !== region);
    for (const load of this.loads)
      if (load.region === region)
        Object.assign(load, { from: this.isSudden ? 0 : load.from, to: 0, isRetired: true });
  }

  /**
   * Ties all fields between two regions, or where the mesh file says. `jumps` gives the image's
   * excess over the source, by a component's value variable.
   */
  tie(
    source: string | undefined,
    image: string | undefined,
    jumps: ReadonlyMap<Scalar, Scalar>,
  ): void {
    if (this.firstStage) throw new InputError('Periodic ties must be set before the first solve.');
    const { mesh, fields } = this.space;
    const links =
      source === undefined ? mesh.periodicLinks : [pairByTranslation(mesh, source, image ?? '')];
    if (links.length === 0)
      throw new InputError('The mesh declares no periodic nodes. Name the two regions to tie.');
    this.tiedNodes.push(...links);
    for (const field of fields.filter(
      ({ parts, interpolation, isGiven }) => !parts && !isGiven && interpolation !== 'constant',
    )) {
      const nodeAt = new Map(Array.from(field.sites, (site, k) => [site, k]));
      for (const link of links) {
        const pairs = link.filter((_, k) => nodeAt.has(link[k & ~1]) && nodeAt.has(link[k | 1]));
        const [images, sources] = [0, 1].map((side) => pairs.filter((_, k) => k % 2 === side));
        field.value.forEach((key, component) => {
          const indexOf = (node: number): number =>
            field.offset + (nodeAt.get(node) ?? 0) * field.components + component;
          const jump = this.formulas.atNodes(jumps.get(key) ?? ZERO, images);
          const ramp = (time: number): number =>
            jump.dependsOnTime || !this.firstStage
              ? 1
              : Math.min(1, shareOfStage(this.firstStage, time));
          this.ties.push({
            images: images.map(indexOf),
            sources: sources.map(indexOf),
            jumps: (time) => jump.at(time).map((value) => value * ramp(time)),
          });
        });
      }
    }
  }

  /** Marks for all conditions, as they are at a time on the body at rest. */
  glyphs(time: number): Glyphs[] {
    const { space } = this;
    const snapshot = {
      values: new Float64Array(space.valueCount),
      parameters: new Map([[this.formulas.time, time]]),
    };
    return [
      ...this.supports.map((support) => supportGlyphs(space, support, time)),
      ...this.loads.map((load) =>
        loadGlyphs(space, { ...load, domain: load.term.domain }, snapshot),
      ),
      ...this.tiedNodes.map((pairs) => tieGlyphs(space, pairs)),
    ];
  }

  begin(stage: Stage): void {
    this.firstStage ??= stage;
    if (this.ties.length > 0) this.forest ??= new TieForest(this.space.valueCount, this.ties);
  }

  parametersAt(stage: Stage, time: number): Map<Scalar, number> {
    const share = shareOfStage(stage, time);
    const parameters = new Map([[this.formulas.time, time]]);
    for (const { clock, factor, from, to, isRetired } of this.loads) {
      parameters.set(clock, isRetired ? stage.start : time).set(factor, from + (to - from) * share);
    }
    for (const indenter of this.indenters)
      for (const [key, value] of indenter.parametersAt(time, share)) parameters.set(key, value);
    return parameters;
  }

  /** The change of the values that meets all supports and ties at a time. */
  gap(stage: Stage, time: number, values: Float64Array): Float64Array | Fault {
    const share = shareOfStage(stage, time);
    const [goal, offsets, leaderOf] = [
      values.slice(),
      this.forest?.offsets(time),
      this.forest?.leaderOf,
    ];
    if (offsets?.some((offset) => !Number.isFinite(offset))) {
      return { text: 'the jump of a periodic tie is NaN or infinite', isBadNumber: true };
    }
    for (const { region, field, nodes, indices, target } of this.supports) {
      const given = target?.at(time);
      for (let k = 0; k < indices.length; k++) {
        const [index, start] = [indices[k], stage.startValues[indices[k]]];
        const value = !given
          ? start
          : target?.dependsOnTime || this.isSudden
            ? given[k]
            : start + (given[k] - start) * share;
        if (!Number.isFinite(value)) {
          const place = briefPoint(this.space.mesh.point(nodes[k]).slice(0, this.space.dimension));
          return {
            text: `the ${field.name} given on '${region}' is NaN or infinite at ${place}`,
            isBadNumber: true,
          };
        }
        goal[leaderOf?.[index] ?? index] = value - (offsets?.[index] ?? 0);
      }
    }
    return values.map(
      (value, k) => (leaderOf && offsets ? goal[leaderOf[k]] + offsets[k] : goal[k]) - value,
    );
  }

  /** Ends a stage at the time that it reached. The next one goes on from the loads there. */
  finish(stage: Stage, time: number): void {
    const parameters = this.parametersAt(stage, time);
    for (const load of this.loads)
      Object.assign(load, { from: parameters.get(load.factor), isNew: false });
    for (const indenter of this.indenters) indenter.finish(time, shareOfStage(stage, time));
    this.loads = this.loads.filter(({ from, to }) => from !== 0 || to !== 0);
  }
}
