/** Values on the edges of a rectangle and beyond them, from the data on the edges. */
import { brief, briefPoint } from '../../../errors.ts';
import { type Scalar, sub, times, ZERO } from '../../../formula/scalar.ts';
import { factorial } from '../../../formula/taylor.ts';
import { maximumNorm, range } from '../../../linalg/vector.ts';
import { outputs } from '../../../run/outputs.ts';
import type { HeatData, Timed } from './data.ts';
import type { Spacing } from './stencil.ts';

export const EDGE_NAMES = ['x0', 'x1', 'y0', 'y1'];
const MARGIN = 2;

/** The temperature on an edge, or else its outward derivative. */
export interface Edge {
  readonly isDirichlet: boolean;
  readonly value: Scalar;
}

/** The nodes of a rectangle with two rows of ghost nodes all round, x first. */
export class Sites {
  readonly cells: readonly number[];
  readonly origin: readonly number[];
  readonly spacing: Spacing;
  readonly width: number;
  readonly count: number;

  constructor(cells: readonly number[], origin: readonly number[], spacing: Spacing) {
    [this.cells, this.origin, this.spacing] = [cells, origin, spacing];
    this.width = cells[0] + 1 + 2 * MARGIN;
    this.count = this.width * (cells[1] + 1 + 2 * MARGIN);
  }

  at(i: number, j: number): number {
    return i + MARGIN + this.width * (j + MARGIN);
  }

  /** The sites of a block of nodes, from its lowest corner. */
  block([i, j]: readonly number[], [across, up]: readonly number[]): Int32Array {
    const sites = new Int32Array(across * up);
    for (let k = 0; k < sites.length; k++)
      sites[k] = this.at(i + (k % across), j + Math.floor(k / across));
    return sites;
  }

  /** The sites some layers outside an edge, along it and `beyond` more at each end. */
  line(edge: number, layer: number, beyond: number): Int32Array {
    const level = edge % 2 ? this.cells[edge >> 1] + layer : -layer;
    const length = this.cells[1 - (edge >> 1)] + 1 + 2 * beyond;
    return edge < 2
      ? this.block([level, -beyond], [1, length])
      : this.block([-beyond, level], [length, 1]);
  }

  places(sites: Int32Array): Float64Array {
    const places = new Float64Array(2 * sites.length);
    for (let k = 0; k < sites.length; k++) {
      places[2 * k] = this.origin[0] + this.spacing[0] * ((sites[k] % this.width) - MARGIN);
      places[2 * k + 1] =
        this.origin[1] + this.spacing[1] * (Math.floor(sites[k] / this.width) - MARGIN);
    }
    return places;
  }
}

/** Sets some sites to `sign` times others, plus known values. */
interface Rule {
  targets: Int32Array;
  mirrored?: { sources: Int32Array; sign: number };
  values: Timed;
}

export type Filler = (values: Float64Array, time: number) => void;

const fillerOf =
  (rules: readonly Rule[]): Filler =>
  (values, time) => {
    for (const { targets, mirrored, values: known } of rules)
      known(time).forEach(
        (value, k) =>
          (values[targets[k]] =
            value + (mirrored ? mirrored.sign * values[mirrored.sources[k]] : 0)),
      );
  };

const nameOf = (edge: number): string => `The value on ${EDGE_NAMES[edge]}`;

function edgeRules(sites: Sites, edges: readonly Edge[], data: HeatData): Rule[] {
  return edges.flatMap(({ isDirichlet, value }, edge) => {
    const targets = sites.line(edge, 0, 0);
    return isDirichlet
      ? [{ targets, values: data.at(nameOf(edge), value, sites.places(targets)) }]
      : [];
  });
}

/** For verification: the ghost nodes take the exact solution. */
export function exactGhosts(
  sites: Sites,
  edges: readonly Edge[],
  data: HeatData,
  exact: Scalar,
): Filler {
  const targets = Int32Array.from(
    range(8).flatMap((k) => Array.from(sites.line(k >> 1, 1 + (k % 2), MARGIN))),
  );
  return fillerOf([
    ...edgeRules(sites, edges, data),
    { targets, values: data.at('The exact solution', exact, sites.places(targets)) },
  ]);
}

/** A last term above this share of the first ones means that the series has not converged. */
const LARGEST_TAIL = 0.05;
const NEGLIGIBLE = 1e-8;

/** u(s) = ∓u(−s) + 2 Σ sᵐ/m! ∂nᵐ u, over even m at a Dirichlet edge and odd m at a Neumann edge. */
export function reflectedGhosts(
  sites: Sites,
  edges: readonly Edge[],
  data: HeatData,
  order: number,
): Filler {
  const floor = NEGLIGIBLE * sourceScale(sites, data, 0);
  // The edges across x come last, and reflect the ghosts of the others into the corners.
  const rules = [2, 3, 0, 1].flatMap((edge) => {
    const [{ isDirichlet, value }, axis] = [edges[edge], edge >> 1];
    const beyond = axis === 0 ? MARGIN : 0;
    const places = sites.places(sites.line(edge, 0, beyond));
    const derivatives: Scalar[] = [];
    return [1, 2].map((layer): Rule => {
      const distance = (layer * sites.spacing[axis]) / sites.spacing[0];
      const term = (k: number): Scalar => {
        const m = 2 * k + Number(!isDirichlet);
        return times(
          (2 * distance ** m) / factorial(m),
          (derivatives[k] ??= data.normalDerivative(value, m, axis, edge % 2 ? 1 : -1)),
        );
      };
      const { total, tail } = data.series(nameOf(edge), order / 2 + 2, term, places);
      if (layer === 1 && tail(floor) > LARGEST_TAIL)
        outputs.warn(
          `The cells are too large for the data on ${EDGE_NAMES[edge]}, or those are singular near it. The result may be far off.`,
        );
      return {
        targets: sites.line(edge, layer, beyond),
        mirrored: { sources: sites.line(edge, -layer, beyond), sign: isDirichlet ? -1 : 1 },
        values: data.at(nameOf(edge), total, places),
      };
    });
  });
  return fillerOf([...edgeRules(sites, edges, data), ...rules, ...jumpRules(sites, edges, data)]);
}

/** Where two temperatures clash at a corner, neither edge is favoured: that gains two orders far from it. */
function jumpRules(sites: Sites, edges: readonly Edge[], data: HeatData): Rule[] {
  return range(4).flatMap((corner) => {
    const [right, top] = [corner & 1, corner >> 1];
    const [acrossX, acrossY] = [edges[right], edges[2 + top]];
    if (!acrossX.isDirichlet || !acrossY.isDirichlet || acrossX.value === acrossY.value) return [];
    const [i, j] = [right * sites.cells[0], top * sites.cells[1]];
    const beyond = sites.block([right ? i + 1 : -MARGIN, top ? j + 1 : -MARGIN], [MARGIN, MARGIN]);
    const targets = Int32Array.of(sites.at(i, j), ...beyond);
    const jump = data.at(
      nameOf(right),
      sub(acrossX.value, acrossY.value),
      sites.places(targets.subarray(0, 1)),
    );
    const values: Timed = (time) =>
      Float64Array.from(targets, (_, k) => (k === 0 ? 0.5 : -2) * jump(time)[0]);
    return [{ targets, mirrored: { sources: targets, sign: 1 }, values }];
  });
}

/** How much the source can raise the temperature within a cell. Far smaller flaws at the edges do not matter. */
function sourceScale(sites: Sites, data: HeatData, time: number): number {
  if (data.source === ZERO) return 0;
  const [across, up] = sites.cells.map((cells) =>
    range(33).map((k) => Math.round((k * cells) / 32)),
  );
  const sample = Int32Array.from(up.flatMap((j) => across.map((i) => sites.at(i, j))));
  return (
    maximumNorm(data.at('The source', data.source, sites.places(sample))(time)) * data.cellTime
  );
}

/** In a smooth solution, what two edges say about the derivatives in their corner agrees. */
export function warnOfClashes(
  sites: Sites,
  edges: readonly Edge[],
  data: HeatData,
  time: number,
): void {
  const floor = NEGLIGIBLE * sourceScale(sites, data, time);
  for (const corner of range(4)) {
    const [acrossX, acrossY] = [corner & 1, 2 + (corner >> 1)];
    const [p0, q0] = [acrossX, acrossY].map((edge) => Number(!edges[edge].isDirichlet));
    const lines = [acrossX, acrossY].map((edge) => sites.line(edge, 0, 0));
    const place = sites.places(
      Int32Array.of(sites.at((corner & 1) * sites.cells[0], (corner >> 1) * sites.cells[1])),
    );
    const [signX, signY] = [acrossX, acrossY].map((edge) => (edge % 2 ? 1 : -1));
    const clashes = [p0, p0 + 2].some((p) => {
      const fromX = times(
        signY ** q0,
        data.derivative(data.normalDerivative(edges[acrossX].value, p, 0, signX), 0, q0),
      );
      const fromY = times(
        signX ** p,
        data.derivative(data.normalDerivative(edges[acrossY].value, q0, 1, signY), p, 0),
      );
      const [a, b] = [fromX, fromY].map(
        (own, k) => data.at(nameOf([acrossX, acrossY][k]), own, place)(time)[0],
      );
      const scale = Math.max(
        ...[acrossX, acrossY].map((edge, k) =>
          maximumNorm(
            data.at(
              nameOf(edge),
              data.normalDerivative(edges[edge].value, [p0, q0][k], k, 1),
              sites.places(lines[k]),
            )(time),
          ),
        ),
      );
      return Math.abs(a - b) > 1e-6 * Math.max(Math.abs(a), Math.abs(b)) + 1e-12 * scale + floor;
    });
    if (clashes)
      outputs.warn(
        `The data on ${EDGE_NAMES[acrossX]} and ${EDGE_NAMES[acrossY]}, and the source, do not fit a smooth solution at the corner ${briefPoint(place)}` +
          `${time === 0 ? '' : ` at t = ${brief(time)}`}. Near it the stencils lose their order.`,
      );
  }
}
