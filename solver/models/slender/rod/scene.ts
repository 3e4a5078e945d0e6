/** How a rod is drawn and watched: as a line, or with torsion as a tube that carries a stripe. */
import { brief } from '../../../errors.ts';
import { crossProduct, unit } from '../../../linalg/small-matrix.ts';
import { range } from '../../../linalg/vector.ts';
import { spaceCurve } from '../../../mesh/grid.ts';
import type { MeshData } from '../../../mesh/mesh-data.ts';
import type { FrameField } from '../../../run/events.ts';
import { labelField, scalarField } from '../../../run/frame-fields.ts';
import { displacementField } from '../displacement.ts';
import { tripleAt } from '../energy/given-fields.ts';
import type { Scene } from '../flow/relaxation.ts';
import { Centreline } from './centreline.ts';
import type { Container } from './container.ts';
import { twistRates } from './director.ts';

const SIDES = 12;
/** Elements are drawn in pieces, until there are about this many. */
const SMOOTH_COUNT = 240;

export class RodDrawing {
  readonly mesh: MeshData;
  private readonly rest: Centreline;
  private readonly radius: number;
  private readonly hasDirector: boolean;
  /** The element and the share along it of each drawn cross-section. */
  private readonly spots: [number, number][];

  constructor(rest: Centreline, values: Float64Array, radius: number) {
    const count = rest.lengths.length;
    const pieces = Math.ceil(SMOOTH_COUNT / count);
    [this.rest, this.radius] = [rest, radius];
    this.hasDirector = values.length > rest.values.length;
    this.spots = range(count * pieces).map((k) => [Math.floor(k / pieces), (k % pieces) / pieces]);
    if (!rest.closed) this.spots.push([count - 1, 1]);
    const points = this.placesOf(values);
    const vertex = (ring: number, side: number): number =>
      (ring % this.spots.length) * SIDES + (side % SIDES);
    const quads = range(count * pieces).flatMap((ring) =>
      range(SIDES).flatMap((k) => [
        vertex(ring, k),
        vertex(ring, k + 1),
        vertex(ring + 1, k + 1),
        vertex(ring + 1, k),
      ]),
    );
    this.mesh = this.hasDirector
      ? {
          points,
          blocks: [{ type: 'quad', nodes: Int32Array.from(quads) }],
          regions: [],
          periodicLinks: [],
        }
      : spaceCurve(
          this.spots.map((_, k) => tripleAt(points, k)),
          { closed: rest.closed },
        );
  }

  lineOf(values: Float64Array): Centreline {
    return new Centreline(values.subarray(0, this.rest.values.length), this.rest.lengths);
  }

  scene(container?: Container, density?: () => Float64Array): Scene {
    const { rest, hasDirector } = this;
    return {
      mesh: this.mesh,
      view: {
        field: hasDirector ? 'director stripe' : 'curvature',
        warp: 1,
        edges: false,
        tube: this.radius,
        overlays: container?.overlays,
      },
      fields: (values) => this.fields(values, container, density?.()),
      samples: (values) => {
        const line = this.lineOf(values);
        const depths = container && line.places.map((place) => container.penetration(place));
        return {
          'Length error': { relative: line.lengthError },
          ...(density && { 'Smallest gap': { gap: line.gap } }),
          ...(depths && { Penetration: { deepest: depths.reduce((a, b) => Math.max(a, b)) } }),
        };
      },
      watches: density
        ? [
            (values) => {
              const { gap } = this.lineOf(values);
              if (gap > rest.longestElement / 4) return undefined;
              return `two strands are only ${brief(gap)} apart, and the elements up to ${brief(rest.longestElement)} long. The repulsion acts between nodes, so use more elements or a larger rho.`;
            },
          ]
        : [],
    };
  }

  private between(nodal: (node: number) => number, [element, t]: [number, number]): number {
    return (1 - t) * nodal(element) + t * nodal((element + 1) % this.rest.nodeCount);
  }

  private placesOf(values: Float64Array): Float64Array {
    const line = this.lineOf(values);
    const first = line.values.length;
    const places = new Float64Array(3 * this.spots.length * (this.hasDirector ? SIDES : 1));
    this.spots.forEach((spot, ring) => {
      const centre = line.at(...spot);
      if (!this.hasDirector) return places.set(centre, 3 * ring);
      const b = unit(
        range(3).map((c) => this.between((node) => values[first + 3 * node + c], spot)),
      );
      const d = unit(crossProduct(line.at(...spot, 1), b));
      for (let side = 0, k = 3 * SIDES * ring; side < SIDES; side++) {
        const angle = (2 * Math.PI * (side - 1.5)) / SIDES;
        for (let c = 0; c < 3; c++)
          places[k++] = centre[c] + this.radius * (Math.cos(angle) * b[c] + Math.sin(angle) * d[c]);
      }
    });
    return places;
  }

  private fields(
    values: Float64Array,
    container?: Container,
    density?: Float64Array,
  ): FrameField[] {
    const { spots, hasDirector, mesh } = this;
    const line = this.lineOf(values);
    const along = (name: string, value: (spot: [number, number]) => number): FrameField => {
      const own = Float64Array.from(spots, value);
      const around = (_: number, k: number): number => own[Math.floor(k / SIDES)];
      return scalarField(
        name,
        hasDirector ? new Float64Array(SIDES * own.length).map(around) : own,
      );
    };
    const fields = [
      along('curvature', (spot) => Math.hypot(...line.at(...spot, 2))),
      displacementField(this.placesOf(values), mesh.points),
    ];
    if (density)
      fields.push(along('tangent-point density', (spot) => this.between((k) => density[k], spot)));
    if (container)
      fields.push(along('penetration', (spot) => container.penetration(line.at(...spot))));
    if (!hasDirector) return fields;
    const rates = twistRates(line, values.subarray(line.values.length));
    const stripe = new Float64Array(mesh.blocks[0].nodes.length / 4).map((_, k) =>
      Number(k % SIDES < 3),
    );
    return [
      ...fields,
      along('twist', ([element]) => rates[element]),
      labelField('director stripe', stripe, ['rod', 'director']),
    ];
  }
}
