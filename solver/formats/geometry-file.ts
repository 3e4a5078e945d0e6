/** From any file that describes a body to its mesh. */
import { InputError, requireKnownKeys } from '../errors.ts';
import { exactBox } from '../geometry/curves.ts';
import { MESH_OPTIONS, type MeshOptions } from '../geometry/mesher/options.ts';
import { Figure } from '../geometry/sketch/figure.ts';
import { sketchNames } from '../geometry/sketch/layout.ts';
import { meshSketch } from '../geometry/sketch/meshing.ts';
import { fillSurface } from './cad/filling.ts';
import { describeCad, meshCad } from './cad/meshing.ts';
import { type Drawing, readDxf } from './dxf/read.ts';
import { geometryKind, hasExtension } from './kinds.ts';
import {
  describeMeshFile,
  type MeshFile,
  type MeshInfo,
  type ReadFile,
  readMeshFile,
} from './mesh-file.ts';

export interface LoadOptions extends Omit<MeshOptions, 'element'> {
  /** Values for the parameters of a sketch, or the constants of a `.geo` file. */
  parameters?: Readonly<Record<string, number>>;
  /** Quadratic by default. With `'tetra'` or `'tetra10'`, a closed surface such as an STL is filled. */
  element?: MeshOptions['element'] | 'tetra' | 'tetra10';
  /** The layers of a DXF drawing to read. By default, all. */
  layers?: readonly string[];
}

/** Puts the file's name before the message of a mistake. */
function inFile<T>(fileName: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) error.message = `${fileName}: ${error.message}`;
    throw error;
  }
}

export async function readDrawing(
  bytes: Uint8Array,
  fileName: string,
  layers?: readonly string[],
): Promise<Drawing> {
  if (hasExtension(fileName, '.dxf')) return readDxf(bytes, fileName, layers);
  // The schema library is slow to load, and most scripts do without it.
  const sketch = (await import('./sketch-file.ts')).readSketch(bytes, fileName);
  const types = Map.groupBy(Object.values(sketch.entities), ({ type }) => type);
  const entities = new Map([...types].map(([type, own]) => [type, own.length]));
  return { sketch, entities, layers: new Map(), skipped: [] };
}

export async function loadGeometry(
  bytes: Uint8Array,
  fileName: string,
  readFile: ReadFile,
  options: LoadOptions = {},
): Promise<MeshFile> {
  const takes = (...keys: string[]): void => requireKnownKeys(`Meshing ${fileName}`, options, keys);
  const kind = geometryKind(fileName);
  if (kind === 'sketch') {
    takes(...MESH_OPTIONS, hasExtension(fileName, '.dxf') ? 'layers' : 'parameters');
    const { parameters, layers, ...rest } = options;
    const { sketch, skipped } = await readDrawing(bytes, fileName, layers);
    return {
      mesh: inFile(fileName, () => meshSketch(sketch, parameters, rest as MeshOptions)),
      skipped,
    };
  }
  if (kind === 'cad') {
    takes('size', 'sizes', 'element', 'curveAngle', 'parameters');
    return meshCad(bytes, fileName, readFile, options);
  }
  const file = readMeshFile(bytes, fileName, readFile);
  takes('size', 'element');
  if (options.size === undefined && options.element === undefined) return file;
  return { ...(await fillSurface(file.mesh, fileName, options)), skipped: file.skipped };
}

/** Says what a file holds, without meshing it or running anything of it. */
export async function describeGeometry(
  bytes: Uint8Array,
  fileName: string,
  readFile: ReadFile,
): Promise<MeshInfo> {
  const kind = geometryKind(fileName);
  if (kind === 'cad') return describeCad(bytes, fileName);
  if (kind !== 'sketch') return describeMeshFile(readMeshFile(bytes, fileName, readFile));
  const { sketch, entities, layers, skipped } = await readDrawing(bytes, fileName);
  const { strokes, problems } = new Figure(sketch);
  if (problems.length > 0) throw new InputError(`${fileName}: ${problems[0].message}`);
  const [minX, minY, maxX, maxY] =
    strokes.length > 0 ? exactBox(strokes.map(({ curve }) => curve)) : [0, 0, 0, 0];
  const marks = [...sketch.areas, ...Object.values(sketch.marks)];
  const named = (): [string, number][] =>
    sketchNames(sketch).map((name) => [name, marks.filter((mark) => mark.name === name).length]);
  const sets = layers.size > 0 ? [...layers] : named().filter(([, size]) => size > 0);
  return {
    nodes: null,
    cells: null,
    entities: Object.fromEntries(entities),
    boundingBox: { min: [minX, minY, 0], max: [maxX, maxY, 0] },
    sets: sets.map(([name, size]) => ({ name, size })),
    skipped,
  };
}
