import { boundingBox, diagonalOf } from '../../main/api/shared/cells.ts';
import type { FrameField } from '../../main/api/contract.ts';
import type { Surface } from './surface.ts';

/** Centres and scales places before they become single precision, so that any unit works. */
export interface Placement {
  readonly size: number;
  readonly centre: readonly number[];
  scale(points: ArrayLike<number>): Float32Array;
  /** The places of some nodes, moved by a multiple of a displacement. */
  place(nodes: Int32Array, displacement?: FrameField, warp?: number): Float32Array;
}

export function placementOf({ points }: Surface['mesh']): Placement {
  const box = boundingBox(points);
  const size = diagonalOf(box) || 1;
  const centre = box.min.map((low, axis) => (low + box.max[axis]) / 2);
  return {
    size,
    centre,
    scale: (others) => Float32Array.from(others, (value, k) => (value - centre[k % 3]) / size),
    place(nodes, displacement, warp = 1) {
      const width = displacement?.components.length ?? 0;
      return new Float32Array(3 * nodes.length).map((_, k) => {
        const [node, axis] = [nodes[Math.floor(k / 3)], k % 3];
        const moved =
          displacement && axis < width ? warp * displacement.values[node * width + axis] : 0;
        return (points[3 * node + axis] - centre[axis] + moved) / size;
      });
    },
  };
}
