/** Tetrahedra from CAD parts and `.geo` programs. */
import { extname, posix } from 'node:path';
import {
  InputError,
  requireChoice,
  requireFinite,
  requirePositive,
  requireWithin,
} from '../../errors.ts';
import { straightenInverted, withoutLooseCells } from '../../mesh/editing.ts';
import type { BoundingBox } from '../../mesh/mesh-data.ts';
import { Mesh } from '../../mesh/mesh.ts';
import { readGmsh } from '../gmsh/read.ts';
import { hasExtension } from '../kinds.ts';
import type { MeshFile, MeshInfo, ReadFile } from '../mesh-file.ts';
import { textOf, toSingleByteText } from '../text.ts';
import { type GmshJob, runGmsh } from './gmsh-program.ts';

export interface VolumeOptions {
  size?: number | string;
  sizes?: Readonly<Record<string, number>>;
  element?: string;
  curveAngle?: number;
  parameters?: Readonly<Record<string, number>>;
}

type Files = Map<string, { name: string; content: Uint8Array | string }>;

const MOST_FILES = 200;
const MOST_TETRAHEDRA = 10_000_000;
const IN_MILLIMETRES =
  'Gmsh gives the lengths of STEP and IGES files in millimetres, whatever their own unit.';

export const orderOf = ({ element = 'tetra10' }: VolumeOptions): number =>
  requireChoice('element', element, ['tetra', 'tetra10']) === 'tetra' ? 1 : 2;

/** Adds a file, and for a `.geo` program all that it reads. Returns the copy's name. */
function gather(
  files: Files,
  name: string,
  bytes: Uint8Array,
  readFile: ReadFile,
  chain: string[] = [],
): string {
  if (files.size > MOST_FILES) throw new InputError(`${name} reads more than ${MOST_FILES} files.`);
  const copy = `file${files.size}${
    extname(name)
      .toLowerCase()
      .replace(/[^.\w]/g, '') || '.geo'
  }`;
  const entry = { name, content: toSingleByteText(bytes) as Uint8Array | string };
  files.set(copy, entry);
  if (chain.length > 0 && !/\.(geo|inc|txt|par)$/.test(copy)) return copy;
  if (chain.length === 0 && !hasExtension(name, '.geo')) return copy;
  const source = textOf(bytes);
  const reference = /\/\/.*|\/\*[^]*?\*\/|\b(Include|Merge|ShapeFromFile\s*\()\s*"([^"]+)"/g;
  entry.content = `${source.replace(
    reference,
    (whole, command: string | undefined, path: string, offset: number) => {
      if (!command) return whole;
      const target = posix.join(
        chain.length > 0 ? posix.dirname(name) : '',
        path.replaceAll('\\', '/'),
      );
      const place = `${name}, line ${source.slice(0, offset).split('\n').length}`;
      if ([...chain, name].includes(target))
        throw new InputError(`${place}: ${target} includes itself.`);
      let content: Uint8Array;
      try {
        content = readFile(target);
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
      }
      return `${command} "${gather(files, target, content, readFile, [...chain, name])}"`;
    },
  )}\n`;
  return copy;
}

function sizeCommands({ size, sizes = {}, curveAngle }: VolumeOptions): string[] {
  const local = Object.entries(sizes).map(([name, value]) => {
    const [, kind, tag] = /^(face|solid) (\d+)$/.exec(name) ?? [];
    if (!kind)
      throw new InputError(`sizes takes names such as 'face 3' or 'solid 1' here, not '${name}'.`);
    const entity = `${kind === 'face' ? 'Surface' : 'Volume'}{${tag}}`;
    return `MeshSize{ PointsOf{ ${entity}; } } = ${requirePositive(`The size of '${name}'`, value)};`;
  });
  return [
    ...local,
    size === undefined ? '' : `Mesh.MeshSizeMax = ${requirePositive('size', size)};`,
    curveAngle === undefined
      ? ''
      : `Mesh.MeshSizeFromCurvature = ${Math.ceil(360 / requireWithin('curveAngle', curveAngle, 1, 90))};`,
  ];
}

/** Several solids get one face where they touch, so that their nodes match. */
const partCommands = (copy: string): string[] => [
  'SetFactory("OpenCASCADE");',
  hasExtension(copy, '.igs') || hasExtension(copy, '.iges')
    ? 'Geometry.OCCSewFaces = 1; Geometry.OCCMakeSolids = 1;'
    : '',
  `Merge "${copy}";`,
  'solids() = Volume{:};',
  'If (#solids() > 1) BooleanFragments{ Volume{solids()}; Delete; }{} EndIf',
];

const PART_CHECKS = [
  'solids() = Volume{:}; volume = 0;',
  'If (#solids() == 0) Error("it holds no closed solid"); Exit; EndIf',
  'For k In {0 : #solids() - 1} volume += Abs(Mass Volume{solids(k)}); EndFor',
  'Mesh.MeshSizeMax = General.BoundingBoxSize / 20; Mesh.MeshSizeFromCurvature = 12;',
  'Mesh.MeshSizeMin = General.BoundingBoxSize / 1e5;',
];

/** A regular tetrahedron has the volume h³ / 8.5. */
const COUNT_CHECK = `If (8.5 * volume / Mesh.MeshSizeMax^3 > ${MOST_TETRAHEDRA})
  Error("this size would give more than ten million cells"); Exit; EndIf`;

export async function meshOf(job: GmshJob): Promise<Mesh> {
  const { mesh } = readGmsh((await runGmsh(job)).bytes, `Gmsh's mesh of ${job.fileName}`, true);
  return new Mesh(straightenInverted(withoutLooseCells(mesh, mesh.topology)));
}

/** A `.geo` file is a program, and is run. Its own settings count unless an option is given. */
export async function meshCad(
  bytes: Uint8Array,
  fileName: string,
  readFile: ReadFile,
  options: VolumeOptions,
): Promise<MeshFile> {
  const files: Files = new Map();
  const copy = gather(files, fileName, bytes, readFile);
  const isProgram = hasExtension(fileName, '.geo');
  const flags = Object.entries(options.parameters ?? {}).flatMap(([name, value]) => {
    const isDeclared =
      /^\w+$/.test(name) &&
      [...files.values()].some(
        ({ content }) =>
          typeof content === 'string' &&
          new RegExp(`(DefineConstant\\s*\\[[^\\]]*|Exists\\s*\\(\\s*)\\b${name}\\b`).test(content),
      );
    if (!isDeclared) throw new InputError(`${fileName} declares no '${name}' with DefineConstant.`);
    return ['-setnumber', name, String(requireFinite(`The parameter '${name}'`, value))];
  });
  const order = `Mesh.ElementOrder = ${orderOf(options)};`;
  const commands = isProgram
    ? [order, `Include "${copy}";`, options.element ? order : '', ...sizeCommands(options)]
    : [order, ...partCommands(copy), ...PART_CHECKS, ...sizeCommands(options), COUNT_CHECK];
  const mesh = await meshOf({
    fileName,
    files,
    script: `${commands.join('\n')}\n`,
    flags: [...flags, '-3'],
  });
  return {
    mesh,
    skipped: [],
    notes: isProgram || hasExtension(fileName, '.brep') ? [] : [IN_MILLIMETRES],
  };
}

/** The box comes from a surface mesh, since the kernel's own is loose around curved faces. */
export async function describeCad(bytes: Uint8Array, fileName: string): Promise<MeshInfo> {
  if (hasExtension(fileName, '.geo'))
    throw new InputError(
      `${fileName} is a program, which is not run just to look at it. Mesh it with lamella mesh convert.`,
    );
  const files: Files = new Map();
  const commands = [
    ...partCommands(gather(files, fileName, bytes, () => bytes)),
    ...PART_CHECKS,
    'Mesh.MeshSizeFromCurvature = 48; Mesh.MeshSizeExtendFromBoundary = 0;',
    'faces() = Surface{:}; edges() = Curve{:}; vertices() = Point{:};',
    'Printf("counts %g %g %g %g %.12g", #solids(), #faces(), #edges(), #vertices(), volume);',
  ];
  const result = await runGmsh({
    fileName,
    files,
    script: `${commands.join('\n')}\n`,
    flags: ['-2'],
  });
  const [solids, faces, edges, vertices, volume] = (/^counts (.*)/m.exec(result.printed)?.[1] ?? '')
    .split(' ')
    .map(Number);
  const boundingBox: BoundingBox = readGmsh(result.bytes, fileName).mesh.boundingBox;
  const notes = hasExtension(fileName, '.brep') ? [] : [IN_MILLIMETRES];
  return {
    nodes: null,
    cells: null,
    entities: { solids, faces, edges, vertices },
    volume,
    boundingBox,
    sets: [],
    skipped: [],
    notes,
  };
}
