import { CELLS } from '../mesh/cell-types.ts';
import { gridMesh } from '../mesh/grid.ts';
import { type BoundingBox, boundingBox, type MeshData, regionLabels } from '../mesh/mesh-data.ts';
import { isFlat } from '../mesh/quality.ts';
import { Topology } from '../mesh/topology.ts';
import type { GeometryEvent } from '../run/events.ts';
import { type Placement, placementOf } from './placement.ts';
import { type Skin, skinOf, visibleFaces } from './skin.ts';

function meshOfEvent(event: GeometryEvent): MeshData {
  return event.type === 'grid' ? gridMesh(event) : { ...event, periodicLinks: [] };
}

function cellLabels(event: GeometryEvent, whole: Topology): Int32Array {
  const { labels } = regionLabels(event.type === 'mesh' ? event.regions : [], whole);
  return whole.bodyCells.map((cell) => labels[cell]);
}

function usedNodes({ nodes }: Topology, count: number): Uint8Array {
  const isUsed = new Uint8Array(count);
  for (const node of nodes.items) isUsed[node] = 1;
  return isUsed;
}

/** What frames are drawn on: a mesh without its named faces, edges and points. */
export class Body {
  readonly points: Float64Array;
  readonly blocks: MeshData['blocks'];
  readonly topology: Topology;
  readonly box: BoundingBox;
  readonly placement: Placement;
  readonly isFlat: boolean;
  readonly isGrid: boolean;
  /** The labels of its axes, if it is a diagram. */
  readonly axes?: readonly string[];
  /** Each cell's region. */
  readonly labels: Int32Array;
  /** Whether a cell uses each node. */
  readonly isUsed: Uint8Array;
  private knownSkin?: Skin;

  constructor(event: GeometryEvent) {
    const { points, blocks } = meshOfEvent(event);
    const whole = new Topology(blocks, points.length / 3);
    this.points = points;
    this.blocks = blocks.filter(({ type }) => CELLS[type].dimension === whole.dimension);
    this.topology =
      this.blocks.length === blocks.length ? whole : new Topology(this.blocks, points.length / 3);
    this.box = boundingBox(points);
    this.axes = event.type === 'grid' ? event.axes : undefined;
    this.placement = placementOf(this.box, Boolean(this.axes));
    this.isFlat = whole.dimension === 2 && isFlat({ points });
    this.isGrid = event.type === 'grid';
    this.labels = cellLabels(event, whole);
    this.isUsed = usedNodes(this.topology, points.length / 3);
  }

  get skin(): Skin {
    return (this.knownSkin ??= this.skinOf());
  }

  skinOf(isShown?: Uint8Array): Skin {
    return skinOf(this, visibleFaces(this.topology, isShown), this);
  }

  /** For each cell, the mean of `width` values at its nodes. */
  atCells(values: Float64Array, width = 1): Float64Array {
    const { start, items } = this.topology.nodes;
    const means = new Float64Array(width * this.topology.cellCount);
    for (let cell = 0; cell < start.length - 1; cell++) {
      for (let k = start[cell]; k < start[cell + 1]; k++)
        for (let c = 0; c < width; c++)
          means[width * cell + c] += values[width * items[k] + c] / (start[cell + 1] - start[cell]);
    }
    return means;
  }

  /** For each node, the mean over its cells. */
  atNodes(values: Float64Array): Float64Array {
    const { start, items } = this.topology.nodes;
    const [sums, counts] = [
      new Float64Array(this.isUsed.length),
      new Int32Array(this.isUsed.length),
    ];
    for (let cell = 0; cell < values.length; cell++) {
      for (let k = start[cell]; k < start[cell + 1]; k++) {
        sums[items[k]] += values[cell];
        counts[items[k]]++;
      }
    }
    return sums.map((sum, node) => sum / counts[node]);
  }
}
