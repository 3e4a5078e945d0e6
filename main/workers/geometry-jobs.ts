/** The slow work of the Geometry page. */
import { posix } from 'node:path';
import { InputError } from '../../solver/errors.ts';
import { loadGeometry, readDrawing } from '../../solver/formats/geometry-file.ts';
import { geometryKind, hasExtension } from '../../solver/formats/kinds.ts';
import {
  type MeshFile,
  meshWriter,
  type ReadFile,
  readMeshFile,
} from '../../solver/formats/mesh-file.ts';
import { GeometryError } from '../../solver/geometry/plane.ts';
import { sketchNames } from '../../solver/geometry/sketch/layout.ts';
import { meshSketch } from '../../solver/geometry/sketch/meshing.ts';
import { applyEdit } from '../../solver/mesh/edits.ts';
import { Mesh } from '../../solver/mesh/mesh.ts';
import type { ShownMesh } from '../api/contract.ts';
import type { Folder } from '../api/folder.ts';
import type { Jobs } from './job.ts';

function source(folder: Folder, path: string): [Uint8Array, string, ReadFile] {
  const beside: ReadFile = (other) =>
    folder.readBytes(posix.isAbsolute(other) ? other : posix.join(posix.dirname(path), other));
  return [folder.readBytes(path), posix.basename(path), beside];
}

function shown({
  mesh,
  skipped = [],
  notes = [],
}: Pick<MeshFile, 'mesh'> & Partial<MeshFile>): ShownMesh {
  const { points, blocks, regions, periodicLinks } = mesh;
  const remarks = skipped.length > 0 ? [`Not read: ${skipped.join(', ')}.`, ...notes] : notes;
  return { mesh: { points, blocks, regions, periodicLinks }, quality: mesh.quality(), remarks };
}

export const GEOMETRY_JOBS: Jobs<
  | 'sketches.read'
  | 'sketches.mesh'
  | 'meshes.read'
  | 'meshes.edit'
  | 'meshes.write'
  | 'regions.list'
> = {
  async 'sketches.read'({ path }, { folder }) {
    const { sketch, skipped } = await readDrawing(folder.readBytes(path), posix.basename(path));
    return {
      sketch,
      skipped,
      text: hasExtension(path, '.sketch') ? folder.readText(path) : undefined,
    };
  },
  'sketches.mesh'({ sketch }) {
    try {
      return shown({ mesh: meshSketch(sketch) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return {
        problem: error.message,
        place: error instanceof GeometryError ? error.place : undefined,
      };
    }
  },
  'meshes.read': async ({ path, options }, { folder }) =>
    shown(await loadGeometry(...source(folder, path), options)),
  'meshes.edit': ({ mesh, edit }, { folder }) =>
    shown({
      mesh: applyEdit(new Mesh(mesh), edit, (path) => readMeshFile(...source(folder, path)).mesh),
    }),
  'meshes.write'({ path, mesh, force }, { folder }) {
    const write = meshWriter(path);
    if (!force && folder.has(path)) return 'conflict';
    const { text, notes } = write(new Mesh(mesh));
    folder.write(path, text);
    return notes;
  },
  async 'regions.list'({ path }, { folder }) {
    const [bytes, name, beside] = source(folder, path);
    if (geometryKind(path) === 'sketch')
      return sketchNames((await readDrawing(bytes, name)).sketch);
    if (geometryKind(path) === 'mesh') return readMeshFile(bytes, name, beside).mesh.regionNames;
    // A program is not run for its names; those that it spells out will do.
    const program = hasExtension(path, '.geo') ? folder.readText(path) : '';
    return [...program.matchAll(/Physical\s+\w+\s*\(\s*"([^"]+)"/g)].map(([, own]) => own);
  },
};
