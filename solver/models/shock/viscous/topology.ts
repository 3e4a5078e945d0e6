/** Deletes domains that vanish, and creates them where a phase has passed its limit. */
import { type Domain, nodeAt, nodeCount, sampledDomain, spacing, valueAt } from './domains.ts';

export interface TopologyRules {
  /** A domain that shrinks below this width is deleted. A new one is twice as wide. */
  readonly thinnest: number;
  /** The share of the LD critical pressure by which a phase passes its limit before it nucleates. */
  readonly overshoot: number;
  /** A domain gets more nodes, up to `nodes`, when its cells grow wider than `widestCell`. */
  readonly widestCell: number;
  readonly nodes: number;
}

export const FEWEST_NODES = 5;

/** The values of one or two domains of a phase on a new grid, with the last one's right interface. */
function regrid(
  first: Domain,
  last: Domain,
  ends: readonly [number, number],
  nodes: number,
): Domain {
  const sampler = (field: 'v' | 'u') => (place: number) =>
    valueAt(place < (first.to + last.from) / 2 ? first : last, field, place);
  const count = Math.max(FEWEST_NODES, Math.round(nodes));
  const domain = sampledDomain(first.phase, ends, count, sampler('v'), sampler('u'));
  return { ...domain, kind: last.kind, flux: last.flux };
}

/** Gives a domain's mass to the neighbours that have consumed it. */
function without(domains: readonly Domain[], d: number): Domain[] {
  const [left, own, right] = [domains[d - 1] as Domain | undefined, domains[d], domains[d + 1]];
  if (left?.phase === right.phase) {
    const nodes = nodeCount(left) + nodeCount(right);
    return domains.toSpliced(d - 1, 3, regrid(left, right, [left.from, right.to], nodes));
  }
  if (left && left.phase === own.phase.other) {
    const wider = regrid(left, left, [left.from, own.to], nodeCount(left));
    return domains.toSpliced(d - 1, 2, { ...wider, kind: 'contact', flux: 0 });
  }
  return domains.toSpliced(d, 2, regrid(right, right, [own.from, right.to], nodeCount(right)));
}

/** The node that is furthest beyond its phase's limit, if that calls for a new domain. */
function seedOf(domains: readonly Domain[], d: number, rules: TopologyRules): number | undefined {
  const { phase, values, from, to } = domains[d];
  if (!phase.other || to - from < 12 * rules.thinnest) return undefined;
  const sign = phase.name === 'LD' ? 1 : -1;
  let worst = 1;
  for (let k = 3; k < values.length; k += 2) if (sign * values[k] < sign * values[worst]) worst = k;
  const { p, place } = nodeAt(domains[d], (worst - 1) / 2);
  if (phase.excess(p) <= rules.overshoot * Math.max(phase.critical, phase.other.critical))
    return undefined;
  // Near a phase boundary, that does the work; at an outer end, v is prescribed.
  const isBlocked = (end: number, neighbour?: Domain): boolean =>
    Math.abs(place - end) < Math.max(4 * rules.thinnest, 3 * spacing(domains[d])) &&
    (!neighbour || neighbour.phase === phase.other);
  return isBlocked(from, domains[d - 1]) || isBlocked(to, domains[d + 1]) ? undefined : place;
}

/** Puts a thin layer of the other phase at a place. Its interfaces start as contacts. */
function withSeed(domains: readonly Domain[], d: number, place: number, half: number): Domain[] {
  const old = domains[d];
  const [other, h] = [old.phase.other ?? old.phase, spacing(old)];
  const from = place - old.from < 4 * half ? old.from : Math.min(place - half, old.to - 2 * half);
  const to = old.to - place < 4 * half ? old.to : from + 2 * half;
  const v = other.volume(old.phase.pressure(valueAt(old, 'v', place)));
  const seed = sampledDomain(
    other,
    [from, to],
    FEWEST_NODES,
    () => v,
    (at) => valueAt(old, 'u', at),
  );
  const part = (a: number, b: number): Domain[] =>
    b > a ? [regrid(old, old, [a, b], (b - a) / h + 1)] : [];
  const before = part(old.from, from).map((own): Domain => ({ ...own, kind: 'contact', flux: 0 }));
  return domains.toSpliced(d, 1, ...before, seed, ...part(to, old.to));
}

/** Makes at most one change, and gives the same list if none is due. */
export function revised(domains: readonly Domain[], rules: TopologyRules): readonly Domain[] {
  for (const [d, domain] of domains.entries()) {
    const { from, to, flux } = domain;
    const shrinks = flux < (d > 0 ? domains[d - 1].flux : 0);
    // The last domain holds the free surface, where a forward front cannot arrive.
    if (shrinks && to - from < rules.thinnest && d < domains.length - 1) return without(domains, d);
    const nodes = 2 * nodeCount(domain) - 1;
    if (spacing(domain) > rules.widestCell && nodes <= rules.nodes)
      return domains.with(d, regrid(domain, domain, [from, to], nodes));
    const place = seedOf(domains, d, rules);
    if (place !== undefined) return withSeed(domains, d, place, rules.thinnest);
  }
  return domains;
}
