import { briefPoint, InputError } from '../errors.ts';
import { boundingBox, diagonalOf } from './mesh-data.ts';
import type { Mesh } from './mesh.ts';
import { closePairs } from './proximity.ts';

const RELATIVE_TOLERANCE = 1e-6;

/** Pairs (image, source) the nodes of two regions, of which one is a translation of the other. */
export function pairByTranslation(mesh: Mesh, source: string, image: string): Int32Array {
  const [sources, images] = [mesh.nodesIn(source), mesh.nodesIn(image)];
  const mismatch = (reason: string): InputError =>
    new InputError(
      `'${source}' and '${image}' cannot be tied: ${reason}. Their meshes must match.`,
    );
  if (sources.length !== images.length) {
    throw mismatch(`they have ${sources.length} and ${images.length} nodes`);
  }
  const [from, to] = [sources, images].map(
    (nodes) => boundingBox(Array.from(nodes).flatMap((node) => mesh.point(node))).min,
  );
  const tolerance = RELATIVE_TOLERANCE * diagonalOf(mesh.boundingBox);
  const places = [
    ...Array.from(sources, (node) => mesh.point(node)),
    ...Array.from(images, (node) =>
      mesh.point(node).map((value, axis) => value - to[axis] + from[axis]),
    ),
  ];
  const partners = new Int32Array(images.length).fill(-1);
  closePairs(places.flat(), tolerance, (a, b) => {
    if (a < sources.length && b >= sources.length) partners[b - sources.length] = sources[a];
  });
  const lonely = partners.indexOf(-1);
  if (lonely >= 0)
    throw mismatch(`the node at ${briefPoint(mesh.point(images[lonely]))} has no partner`);
  return Int32Array.from(Array.from(images).flatMap((node, k) => [node, partners[k]]));
}
