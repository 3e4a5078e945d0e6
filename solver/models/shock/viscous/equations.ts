/**
 * One θ step of v̇ = u′ and u̇ = −σ′ on moving domains, where σ = p(v) − μ u′/v and ′ is the derivative
 * by mass. The unknowns are the domains' values, then each interface's flux. Every equation is scaled
 * to a velocity.
 */
import type { BorderedMatrix } from '../../../linalg/banded.ts';
import { type Domain, frontDirection, nodeCount } from './domains.ts';

/** The interface equations reach four unknowns to either side; the others two. */
export const BAND_REACH = 4;

export interface Step {
  readonly time: number;
  readonly length: number;
  readonly theta: number;
  readonly viscosity: (place: number, time: number) => number;
  /** Turns volumes and stresses into velocities. */
  readonly impedance: number;
}

/** A domain's end at the new time, and where its unknowns are. */
interface Side {
  readonly domain: number;
  /** +1 left of the interface and −1 right of it, so that jumps are sums. */
  readonly sign: number;
  readonly ghost: number;
  readonly v: number;
  readonly u: number;
  readonly h: number;
  /** The viscous stress μ u′/v, and its derivative by the ghost's velocity. */
  readonly drag: number;
  readonly dragSlope: number;
  /** d(ln μ)/d(place), for the Jacobian. */
  readonly muGrowth: number;
}

export class StepEquations {
  /** The unknowns at the old time. */
  readonly old: Float64Array;
  /** How many of them are not fluxes. */
  readonly size: number;
  private readonly domains: readonly Domain[];
  private readonly step: Step;
  private readonly starts: number[] = [];
  /** At each node, at the place that the old fluxes predict. It has the index of the node's v. */
  private readonly viscosities: Float64Array;
  private readonly middle: Float64Array;

  constructor(domains: readonly Domain[], step: Step) {
    [this.domains, this.step] = [domains, step];
    this.size = domains.reduce(
      (sum, { values }) => this.starts.push(sum) && sum + values.length,
      0,
    );
    this.old = new Float64Array(this.size + domains.length - 1);
    this.middle = new Float64Array(this.old.length);
    this.viscosities = new Float64Array(this.size);
    domains.forEach(({ values, flux }, d) => {
      this.old.set(values, this.starts[d]);
      if (d < domains.length - 1) this.old[this.size + d] = flux;
    });
    const lapse = step.theta * step.length;
    domains.forEach((domain, d) => {
      const [from, to] = this.ends(this.old, d, lapse);
      const cells = nodeCount(domain) - 1;
      for (let i = 0; i <= cells; i++)
        this.viscosities[this.starts[d] + 2 * i + 1] = step.viscosity(
          from + ((to - from) * i) / cells,
          step.time + lapse,
        );
    });
  }

  /** The residual at the new unknowns y; and its Jacobian, if there is a matrix for it. */
  evaluate(y: Float64Array, residual: Float64Array, matrix?: BorderedMatrix): void {
    const { old, middle, domains, size } = this;
    const { theta } = this.step;
    for (let k = 0; k < y.length; k++) middle[k] = old[k] + theta * (y[k] - old[k]);
    matrix?.clear();
    for (let d = 0; d < domains.length; d++) this.interior(d, y, residual, matrix);
    for (let d = 0; d < domains.length - 1; d++) this.junction(d, y, residual, matrix);
    // At the outer ends v stays as it is, and so u′ = 0.
    for (const [ghost, inwards] of [
      [0, 1],
      [size - 1, -1],
    ]) {
      const [node, cell] = [ghost + inwards, ghost + 2 * inwards];
      residual[ghost] = y[ghost] - y[cell];
      residual[node] = this.step.impedance * (y[node] - old[node]);
      matrix?.add(ghost, ghost, 1);
      matrix?.add(ghost, cell, -1);
      matrix?.add(node, node, this.step.impedance);
    }
  }

  /** The largest entry of a change in the unknowns, as a velocity. */
  lengthOf(change: Float64Array): number {
    const { impedance } = this.step;
    let most = 0;
    this.domains.forEach(({ phase, values }, d) => {
      for (let k = 0; k < values.length; k++)
        most = Math.max(most, Math.abs(change[this.starts[d] + k]) * (k % 2 ? impedance : 1));
      if (this.isFront(d)) most = Math.max(most, Math.abs(change[this.size + d]) / phase.density);
    });
    return most;
  }

  /** The domains at the new time. `evaluate` must have seen y last. */
  domainsAt(y: Float64Array): Domain[] {
    return this.domains.map(({ phase, kind, values }, d) => {
      const [from, to] = this.ends(this.middle, d, this.step.length);
      const own = y.subarray(this.starts[d], this.starts[d] + values.length);
      const flux = kind === 'contact' ? 0 : this.flux(y, d);
      return { phase, from, to, values: own, kind, flux };
    });
  }

  /** The flux of the interface after domain d. Outer ends and contacts have none. */
  private flux(y: Float64Array, d: number): number {
    return this.isFront(d) ? y[this.size + d] : 0;
  }

  private isFront(d: number): boolean {
    return d >= 0 && this.domains[d].kind !== 'contact';
  }

  private ends(y: Float64Array, d: number, lapse: number): [number, number] {
    const { from, to } = this.domains[d];
    return [from + lapse * this.flux(y, d - 1), to + lapse * this.flux(y, d)];
  }

  /** Centred differences at the inner nodes and all cells, at the θ level. */
  private interior(
    d: number,
    y: Float64Array,
    residual: Float64Array,
    matrix?: BorderedMatrix,
  ): void {
    const { old, middle: z, viscosities } = this;
    const { length: dt, theta, impedance } = this.step;
    const { phase } = this.domains[d];
    const cells = nodeCount(this.domains[d]) - 1;
    const [from, to] = this.ends(z, d, theta * dt);
    const perH = cells / (to - from);
    const [leftFlux, spread] = [this.flux(z, d - 1), this.flux(z, d) - this.flux(z, d - 1)];
    const band = matrix?.band;
    const leftColumn = this.isFront(d - 1) ? matrix?.columns[d - 1] : undefined;
    const rightColumn = this.isFront(d) ? matrix?.columns[d] : undefined;
    // A flux moves the grid, and stretches it: d(ln h)/d(flux) = ±stretch.
    const stretch = (theta * theta * dt) / (to - from);
    const weight = theta * dt * perH;
    let [lastPressure, lastDrag, lastByU, lastByV] = [0, 0, 0, 0];
    for (let i = 0, k = this.starts[d] + 1; i <= cells; i++, k += 2) {
      const pressure = phase.pressure(z[k]);
      const byU = (viscosities[k] * perH) / z[k];
      const drag = byU * (z[k + 1] - z[k - 1]);
      const byV = band ? drag / z[k] - phase.stiffness(z[k]) : 0;
      if (i > 0) {
        const c = k - 1;
        const share = (i - 0.5) / cells;
        const grid = leftFlux + share * spread;
        const slope = (z[c + 2] - z[c - 2]) / 2;
        const rate = (grid * slope - (pressure - lastPressure) + (drag - lastDrag)) * perH;
        residual[c] = y[c] - old[c] - dt * rate;
        if (band) {
          band.add(c, c - 2, weight * (grid / 2 - lastByU));
          band.add(c, c - 1, -weight * lastByV);
          band.add(c, c, 1 + weight * (byU + lastByU));
          band.add(c, c + 1, weight * byV);
          band.add(c, c + 2, -weight * (grid / 2 + byU));
          const byStretch = dt * stretch * (rate + (drag - lastDrag) * perH);
          if (leftColumn) leftColumn[c] = -weight * (1 - share) * slope - byStretch;
          if (rightColumn) rightColumn[c] = -weight * share * slope + byStretch;
        }
      }
      if (i > 0 && i < cells) {
        const share = i / cells;
        const grid = leftFlux + share * spread;
        const slope = (z[k + 2] - z[k - 2]) / 2;
        const rate = (grid * slope + z[k + 1] - z[k - 1]) * perH;
        residual[k] = impedance * (y[k] - old[k] - dt * rate);
        if (band) {
          const own = impedance * weight;
          band.add(k, k - 2, (own * grid) / 2);
          band.add(k, k - 1, own);
          band.add(k, k, impedance);
          band.add(k, k + 1, -own);
          band.add(k, k + 2, (-own * grid) / 2);
          const byStretch = impedance * dt * stretch * rate;
          if (leftColumn) leftColumn[k] = -own * (1 - share) * slope - byStretch;
          if (rightColumn) rightColumn[k] = -own * share * slope + byStretch;
        }
      }
      lastPressure = pressure;
      lastDrag = drag;
      lastByU = byU;
      lastByV = byV;
    }
  }

  private side(domain: number, sign: number, y: Float64Array): Side {
    const { time, length, viscosity } = this.step;
    const ghost = sign > 0 ? this.starts[domain + 1] - 1 : this.starts[domain];
    const [from, to] = this.ends(this.middle, domain, length);
    const h = (to - from) / (nodeCount(this.domains[domain]) - 1);
    const muAt = (shift: number): number =>
      viscosity((sign > 0 ? to : from) + shift, time + length);
    const mu = muAt(0);
    const muGrowth = (muAt(h / 2) - muAt(-h / 2)) / (h * mu);
    const [v, inner] = [y[ghost - sign], y[ghost - 2 * sign]];
    const dragSlope = (sign * mu) / (h * v);
    const drag = dragSlope * (y[ghost] - inner);
    return { domain, sign, ghost, v, u: (y[ghost] + inner) / 2, h, drag, dragSlope, muGrowth };
  }

  /** The five equations of the interface after domain d. The algebraic ones hold at the new time. */
  private junction(
    d: number,
    y: Float64Array,
    residual: Float64Array,
    matrix?: BorderedMatrix,
  ): void {
    const { length: dt, theta, impedance } = this.step;
    const sides = [this.side(d, 1, y), this.side(d + 1, -1, y)];
    const [left, right] = sides;
    const [border, flux] = [this.size + d, this.flux(y, d)];
    const direction = frontDirection(this.domains[d]);
    const [behind, ahead] = direction > 0 ? [left, right] : [right, left];
    const massRow = direction ? border : left.ghost;
    const momentumRow = direction ? behind.ghost - behind.sign : right.ghost;

    // flux [v] + [u] = 0 and flux [u] − [σ] = 0
    residual[massRow] = residual[momentumRow] = 0;
    for (const { domain, sign, ghost, v, u, h, drag, dragSlope, muGrowth } of sides) {
      const { phase } = this.domains[domain];
      const [node, cell, scale] = [ghost - sign, ghost - 2 * sign, sign / impedance];
      residual[massRow] += sign * (flux * v + u);
      residual[momentumRow] += scale * (flux * u - phase.pressure(v) + drag);
      if (!matrix) continue;
      matrix.add(massRow, node, sign * flux);
      matrix.add(massRow, ghost, sign / 2);
      matrix.add(massRow, cell, sign / 2);
      matrix.add(momentumRow, node, scale * (phase.stiffness(v) - drag / v));
      matrix.add(momentumRow, ghost, scale * (flux / 2 + dragSlope));
      matrix.add(momentumRow, cell, scale * (flux / 2 - dragSlope));
      if (direction) {
        matrix.add(massRow, border, sign * v);
        matrix.add(momentumRow, border, scale * (u + drag * muGrowth * theta * dt));
      }
      const width = h * (nodeCount(this.domains[domain]) - 1);
      this.addStretch(matrix, momentumRow, domain, (-scale * drag * theta * dt) / width);
    }

    if (!direction) {
      residual[border] = y[border] / impedance;
      matrix?.add(border, border, 1 / impedance);
      for (const side of sides) this.contactVolume(side, y, residual, matrix);
      return;
    }
    for (const { ghost, sign } of sides) {
      residual[ghost] = y[ghost] - 2 * y[ghost - 2 * sign] + y[ghost - 4 * sign];
      [1, -2, 1].forEach((factor, k) => matrix?.add(ghost, ghost - 2 * k * sign, factor));
    }
    const [{ phase }, node] = [this.domains[ahead.domain], ahead.ghost - ahead.sign];
    residual[node] = impedance * (ahead.v - phase.volume(phase.critical));
    matrix?.add(node, node, impedance);
  }

  /** A contact is a particle path, so that v̇ = u′ holds on it. */
  private contactVolume(
    { domain, sign, ghost }: Side,
    y: Float64Array,
    residual: Float64Array,
    matrix?: BorderedMatrix,
  ): void {
    const { length: dt, theta, impedance } = this.step;
    const [node, cell] = [ghost - sign, ghost - 2 * sign];
    const [from, to] = this.ends(this.middle, domain, theta * dt);
    const factor = (impedance * dt * sign * (nodeCount(this.domains[domain]) - 1)) / (to - from);
    const growth = factor * (this.middle[ghost] - this.middle[cell]);
    residual[node] = impedance * (y[node] - this.old[node]) - growth;
    if (!matrix) return;
    matrix.add(node, node, impedance);
    matrix.add(node, ghost, -theta * factor);
    matrix.add(node, cell, theta * factor);
    this.addStretch(matrix, node, domain, (growth * theta * theta * dt) / (to - from));
  }

  /** Adds a derivative by the rate at which a domain widens to those by its two fluxes. */
  private addStretch(matrix: BorderedMatrix, row: number, domain: number, value: number): void {
    if (this.isFront(domain)) matrix.add(row, this.size + domain, value);
    if (this.isFront(domain - 1)) matrix.add(row, this.size + domain - 1, -value);
  }
}
