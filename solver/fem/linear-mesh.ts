import { CELLS } from '../mesh/cell-types.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { outputs } from '../run/outputs.ts';
import { checkBody } from './body-check.ts';

/** Checks a mesh, and keeps only the corners of its cells. */
export function linearMesh(given: Mesh): Mesh {
  const { mesh } = checkBody(given);
  if (mesh.blocks.every(({ type }) => CELLS[type].order === 1)) return mesh;
  outputs.log('This method takes linear cells, so the mid-side nodes are left out.');
  return mesh.linear();
}
