/** Mesh files, told apart by their extension in any letter case. */
import { extname } from 'node:path';
import { InputError } from '../errors.ts';
import { blockSize } from '../mesh/cell-types.ts';
import type { BoundingBox } from '../mesh/mesh-data.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { readAbaqus } from './abaqus/read.ts';
import { writeAbaqus } from './abaqus/write.ts';
import { readGmsh } from './gmsh/read.ts';
import { writeGmsh } from './gmsh/write.ts';
import { EXTENSIONS } from './kinds.ts';
import { readMedit } from './medit.ts';
import { readStl } from './stl.ts';
import { readLegacyVtk } from './vtk/legacy.ts';
import { writeVtu } from './vtk/write.ts';
import { readVtu } from './vtk/xml.ts';

export interface MeshFile {
  mesh: Mesh;
  /** The parts of the file that were not read. */
  skipped: string[];
}

export interface WrittenMesh {
  text: string;
  /** What the format could not hold as it was. */
  notes: string[];
}

/** Reads a file that another includes, by its path from that one's folder. */
export type ReadFile = (path: string) => Uint8Array;

const READERS: Record<
  (typeof EXTENSIONS.mesh)[number],
  (bytes: Uint8Array, name: string, readFile: ReadFile) => MeshFile
> = {
  '.msh': (bytes, name) => readGmsh(bytes, name),
  '.inp': readAbaqus,
  '.vtk': readLegacyVtk,
  '.vtu': readVtu,
  '.mesh': readMedit,
  '.stl': readStl,
};

const WRITERS = new Map([
  ['.msh', writeGmsh],
  ['.inp', writeAbaqus],
  ['.vtu', writeVtu],
]);

export function readMeshFile(bytes: Uint8Array, fileName: string, readFile: ReadFile): MeshFile {
  const extension = EXTENSIONS.mesh.find((known) => known === extname(fileName).toLowerCase());
  if (extension) return READERS[extension](bytes, fileName, readFile);
  throw new InputError(
    `${fileName} is of no known format. Lamella reads ${Object.values(EXTENSIONS).flat().join(', ')}.`,
  );
}

export function meshWriter(fileName: string): (mesh: Mesh) => WrittenMesh {
  const write = WRITERS.get(extname(fileName).toLowerCase());
  if (write) return write;
  throw new InputError(
    `${fileName} cannot be written. Lamella writes ${[...WRITERS.keys()].join(', ')}.`,
  );
}

/** Drawings and CAD parts have no nodes or cells, but entities. */
export interface MeshInfo {
  nodes: number | null;
  cells: Record<string, number> | null;
  entities?: Record<string, number>;
  boundingBox: BoundingBox;
  sets: { name: string | null; size: number; dim: number; tag?: number }[];
  skipped: string[];
}

export function describeMeshFile({ mesh, skipped }: MeshFile): MeshInfo {
  const cells: Record<string, number> = {};
  for (const block of mesh.blocks) {
    if (!block.auxiliary) cells[block.type] = (cells[block.type] ?? 0) + blockSize(block);
  }
  const sets = mesh.regions
    .filter(({ derived }) => !derived)
    .map(({ name, cells: own, dimension, tag }) => ({
      name,
      size: own.length,
      dim: dimension,
      tag,
    }));
  return { nodes: mesh.nodeCount, cells, boundingBox: mesh.boundingBox, sets, skipped };
}
