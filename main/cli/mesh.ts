import { basename, dirname, resolve } from 'node:path';
import { brief, briefPoint, InputError } from '../../solver/errors.ts';
import { readPlainFile } from '../../solver/formats/disk.ts';
import {
  describeGeometry,
  loadGeometry,
  type LoadOptions,
} from '../../solver/formats/geometry-file.ts';
import {
  describeMeshFile,
  type MeshInfo,
  meshWriter,
  type ReadFile,
} from '../../solver/formats/mesh-file.ts';
import { parseNumber } from '../../solver/formats/text.ts';
import { Folder } from '../api/folder.ts';
import { type CommonOptions, parseSettings } from './options.ts';
import { answer, columns } from './printing.ts';

const beside =
  (path: string): ReadFile =>
  (other) =>
    readPlainFile(resolve(dirname(path), other));

function describe({
  nodes,
  cells,
  entities,
  volume,
  boundingBox,
  sets,
  skipped,
  notes = [],
}: MeshInfo): string {
  const counts = (own?: Record<string, number> | null): string[] =>
    own
      ? [
          Object.entries(own)
            .map(([type, count]) => `${count} ${type}`)
            .join(', '),
        ]
      : [];
  const sections = {
    Nodes: nodes === null ? [] : [nodes],
    Cells: counts(cells),
    Entities: counts(entities),
    Volume: volume === undefined ? [] : [brief(volume)],
    'Bounding box': [`${briefPoint(boundingBox.min)} to ${briefPoint(boundingBox.max)}`],
    Sets: sets.map(
      ({ name, tag, size, dim }) =>
        `${name === null ? `tag ${tag}` : `'${name}'`}: ${size}${dim === undefined ? '' : ` of dimension ${dim}`}`,
    ),
    'Not read': skipped.length > 0 ? [skipped.join(', ')] : [],
    Notes: notes,
  };
  return columns(
    Object.entries(sections).flatMap(([title, rows]) =>
      rows.map((row, k) => [k === 0 ? title : '', row]),
    ),
  );
}

export async function info(path: string, options: CommonOptions): Promise<void> {
  const found = await describeGeometry(readPlainFile(path), basename(path), beside(path));
  answer(options, found, () => describe(found));
}

interface ConvertOptions extends CommonOptions {
  size?: string;
  element?: LoadOptions['element'];
  set?: string[];
  force?: boolean;
}

export async function convert(
  path: string,
  target: string,
  options: ConvertOptions,
): Promise<void> {
  const { size, element, set, force } = options;
  const write = meshWriter(target);
  const [folder, name] = [new Folder(dirname(target)), basename(target)];
  if (!force && folder.has(name))
    throw new InputError(`${target} exists already. To replace it, add --force.`);
  const values = Object.entries(parseSettings(set)).map(([key, value]) => [
    key,
    parseNumber(value),
  ]);
  const file = await loadGeometry(readPlainFile(path), basename(path), beside(path), {
    ...(size && { size: Number.isNaN(parseNumber(size)) ? size : parseNumber(size) }),
    ...(element && { element }),
    ...(set && { parameters: Object.fromEntries(values) as Record<string, number> }),
  });
  const { text, notes } = write(file.mesh);
  folder.write(name, text);
  const written = { ...describeMeshFile(file), notes: [...(file.notes ?? []), ...notes] };
  answer(options, written, () => `Wrote ${target}.\n${describe(written)}`);
}
