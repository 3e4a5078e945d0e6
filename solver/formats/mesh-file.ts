/** Mesh files, told apart by their extension in any letter case. */
import { extname } from 'node:path';
import { InputError } from '../errors.ts';
import { blockSize } from '../mesh/cell-types.ts';
import type { BoundingBox } from '../mesh/mesh-data.ts';
import { Mesh } from '../mesh/mesh.ts';
import { orientPlane, signedMeasure } from '../mesh/orientation.ts';
import { isFlat } from '../mesh/quality.ts';
import { readAbaqus } from './abaqus/read.ts';
import { writeAbaqus } from './abaqus/write.ts';
import { readGmsh } from './gmsh/read.ts';
import { writeGmsh } from './gmsh/write.ts';
import { EXTENSIONS } from './kinds.ts';
import { readMedit } from './medit.ts';
import { readStl } from './stl.ts';
import { readLegacyVtk } from './vtk/legacy.ts';
import { writeVtu } from './vtk/write.ts';
import { readVtu } from './vtk/vtu.ts';

export interface MeshFile {
  mesh: Mesh;
  /** The parts of the file that were not read. */
  skipped: string[];
  /** What else the user should know. */
  notes?: string[];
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

/** A few clockwise cells are a mistake, to be reported. So many mean that the file keeps no order. */
const UNORDERED_SHARE = 0.1;

function oriented(file: MeshFile): MeshFile {
  const { mesh } = file;
  const { topology } = mesh;
  if (mesh.dimension !== 2 || !isFlat(mesh)) return file;
  const { length } = topology.bodyCells.filter(
    (cell) => signedMeasure(mesh.points, topology.reference(cell).type, topology.nodesOf(cell)) < 0,
  );
  if (length <= Math.max(1, UNORDERED_SHARE * topology.bodyCells.length)) return file;
  const notes = [`${length} cells were listed clockwise, and are turned like their neighbours.`];
  return { ...file, mesh: new Mesh(orientPlane(mesh, topology)), notes };
}

export function readMeshFile(bytes: Uint8Array, fileName: string, readFile: ReadFile): MeshFile {
  const extension = EXTENSIONS.mesh.find((known) => known === extname(fileName).toLowerCase());
  if (extension) return oriented(READERS[extension](bytes, fileName, readFile));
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
  volume?: number;
  boundingBox: BoundingBox;
  sets: { name: string | null; size: number; dim?: number; tag?: number }[];
  skipped: string[];
  notes?: string[];
}

export function describeMeshFile({ mesh, skipped, notes }: MeshFile): MeshInfo {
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
  return { nodes: mesh.nodeCount, cells, boundingBox: mesh.boundingBox, sets, skipped, notes };
}
