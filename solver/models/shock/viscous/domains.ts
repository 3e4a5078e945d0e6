/** Single-phase domains, each with equal cells between two interfaces that may move. */
import type { Phase } from '../material.ts';
import { BOUNDARY_KINDS, type BoundaryKind, type ProfilePoint } from '../scheme.ts';

export interface Domain {
  readonly phase: Phase;
  readonly from: number;
  readonly to: number;
  /** u and v in turn: a ghost cell, the first node, a cell, …, the last node, a ghost cell. */
  readonly values: Float64Array;
  /** The interface at its right end, and the mass flux ds/dt of that. */
  readonly kind: BoundaryKind;
  readonly flux: number;
}

export const nodeCount = ({ values }: Domain): number => (values.length - 1) / 2;
export const spacing = (domain: Domain): number =>
  (domain.to - domain.from) / (nodeCount(domain) - 1);

/** A domain with the volume and velocity of some functions of the place, which ends at a contact. */
export function sampledDomain(
  phase: Phase,
  [from, to]: readonly [number, number],
  nodes: number,
  volumeAt: (place: number) => number,
  velocityAt: (place: number) => number,
): Domain {
  const half = (to - from) / (2 * nodes - 2);
  const values = new Float64Array(2 * nodes + 1).map((_, k) =>
    (k % 2 ? volumeAt : velocityAt)(from + (k - 1) * half),
  );
  values[0] = 2 * values[2] - values[4];
  values[2 * nodes] = 2 * values[2 * nodes - 2] - values[2 * nodes - 4];
  return { phase, from, to, values, kind: 'contact', flux: 0 };
}

/** Interpolates v or u. Beyond the domain they keep the values at its ends. */
export function valueAt(domain: Domain, field: 'v' | 'u', place: number): number {
  const cells = nodeCount(domain) - 1;
  const inside = Math.min(cells, Math.max(0, (place - domain.from) / spacing(domain)));
  const index = field === 'v' ? inside : inside + 0.5;
  const whole = Math.min(Math.floor(index), field === 'v' ? cells - 1 : cells);
  const k = 2 * whole + (field === 'v' ? 1 : 0);
  return domain.values[k] + (index - whole) * (domain.values[k + 2] - domain.values[k]);
}

export function nodeAt(domain: Domain, node: number): ProfilePoint {
  const { phase, values } = domain;
  const v = values[2 * node + 1];
  const u = (values[2 * node] + values[2 * node + 2]) / 2;
  return { place: domain.from + node * spacing(domain), phase, p: phase.pressure(v), v, u };
}

/** u′/v at a node. */
export const strainRate = (domain: Domain, node: number): number =>
  (domain.values[2 * node + 2] - domain.values[2 * node]) /
  (spacing(domain) * domain.values[2 * node + 1]);

/** The sign that a front's flux must have: it runs into the phase that it consumes. */
export const frontDirection = ({ phase, kind }: Domain): number =>
  kind === 'contact' ? 0 : (phase.name === 'HD') === (kind === 'forward') ? 1 : -1;

const HEADER = 6;

export function packDomains(domains: readonly Domain[], phases: readonly Phase[]): Float64Array {
  return Float64Array.from(
    domains.flatMap(({ phase, from, to, kind, flux, values }) => [
      ...[phases.indexOf(phase), from, to, BOUNDARY_KINDS.indexOf(kind), flux, values.length],
      ...values,
    ]),
  );
}

export function unpackDomains(packed: Float64Array, phases: readonly Phase[]): Domain[] {
  const domains: Domain[] = [];
  for (let k = 0; k < packed.length;) {
    const [phase, from, to, kind, flux, length] = packed.subarray(k, k + HEADER);
    const values = packed.slice(k + HEADER, (k += HEADER + length));
    domains.push({ phase: phases[phase], from, to, kind: BOUNDARY_KINDS[kind], flux, values });
  }
  return domains;
}
