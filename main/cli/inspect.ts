import { readFileSync } from 'node:fs';
import { briefPoint, describeFileError, InputError } from '../../solver/errors.ts';
import { describeMeshFile, readMeshFile } from '../../solver/formats/mesh-file.ts';
import { regionName } from '../../solver/mesh/mesh-data.ts';
import { listExamples } from '../runs/examples.ts';
import type { CommonOptions } from './options.ts';
import { answer, columns } from './printing.ts';

export function examples(options: CommonOptions): void {
  const rows = listExamples().map(({ name, title, method }) => ({ name, title, method }));
  answer(options, rows, () =>
    columns(rows.map(({ name, method, title }) => [name, method, title])),
  );
}

export function meshInfo(path: string, options: CommonOptions): void {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new InputError(describeFileError(path, error));
  }
  const file = readMeshFile(bytes, path);
  const info = describeMeshFile(file);
  const { nodes, cells, boundingBox, skipped } = info;
  answer(options, info, () =>
    columns([
      ['Nodes', nodes],
      [
        'Cells',
        Object.entries(cells)
          .map(([type, count]) => `${count} ${type}`)
          .join(', '),
      ],
      ['Bounding box', `${briefPoint(boundingBox.min)} to ${briefPoint(boundingBox.max)}`],
      ...file.mesh.regions.map((region, k) => [
        k === 0 ? 'Regions' : '',
        `'${regionName(region)}': ${region.cells.length} of dimension ${region.dimension}`,
      ]),
      ...(skipped.length > 0 ? [['Not read', skipped.join(', ')]] : []),
    ]),
  );
}
