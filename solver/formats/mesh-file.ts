import { blockSize } from '../mesh/cell-types.ts';
import type { BoundingBox } from '../mesh/mesh-data.ts';
import { type MeshFile, readGmsh } from './gmsh/read.ts';

export function readMeshFile(bytes: Uint8Array, fileName: string): MeshFile {
  return readGmsh(bytes, fileName);
}

export interface MeshInfo {
  nodes: number;
  cells: Record<string, number>;
  boundingBox: BoundingBox;
  sets: { name: string | null; size: number; dim: number; tag?: number }[];
  skipped: string[];
}

export function describeMeshFile({ mesh, skipped }: MeshFile): MeshInfo {
  const cells: Record<string, number> = {};
  for (const block of mesh.blocks) {
    if (!block.auxiliary) cells[block.type] = (cells[block.type] ?? 0) + blockSize(block);
  }
  const sets = mesh.regions.map(({ name, cells: own, dimension, tag }) => ({
    name,
    size: own.length,
    dim: dimension,
    tag,
  }));
  return { nodes: mesh.nodeCount, cells, boundingBox: mesh.boundingBox, sets, skipped };
}
