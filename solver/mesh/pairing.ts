import { briefPoint, InputError } from '../errors.ts';
import { boundingBox, diagonalOf } from './mesh-data.ts';
import type { Mesh } from './mesh.ts';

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
  // Partners are neighbours in their height along a skew direction, so a sorted list finds them.
  const height = ([x, y, z]: number[]): number => 0.5377 * x + 0.3188 * y + 0.1435 * z;
  const sorted = Array.from(sources, (node) => ({ node, height: height(mesh.point(node)) })).sort(
    (a, b) => a.height - b.height,
  );
  const wanted = Array.from(images, (node) => {
    const place = mesh.point(node).map((value, axis) => value - to[axis] + from[axis]);
    return { node, place, height: height(place) };
  }).sort((a, b) => a.height - b.height);
  let first = 0;
  const pairs = wanted.flatMap(({ node, place, height: level }) => {
    while (first < sorted.length && sorted[first].height < level - tolerance) first++;
    for (let k = first; k < sorted.length && sorted[k].height <= level + tolerance; k++) {
      const candidate = mesh.point(sorted[k].node);
      if (place.every((value, axis) => Math.abs(value - candidate[axis]) <= tolerance)) {
        return [node, sorted[k].node];
      }
    }
    throw mismatch(`the node at ${briefPoint(mesh.point(node))} has no partner`);
  });
  return Int32Array.from(pairs);
}
