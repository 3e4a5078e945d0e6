import { EXTENSIONS, geometryKind, hasExtension } from '../../main/api/shared/files.ts';
import { importRuns } from '../archive/actions.ts';
import { openGeometry } from '../geometry/documents.ts';
import { call } from './connection.ts';
import { chooseFiles } from './files.ts';

const LARGEST_IMPORT = 1e9;

/** Copies files into the folder. It opens the first body among them, and adds exported runs to the archive. */
export async function importFiles(files: readonly File[]): Promise<void> {
  const paths: string[] = [];
  for (const file of files) {
    if (file.size > LARGEST_IMPORT)
      throw new Error(`${file.name} is over 1 GB. Copy it into the folder instead.`);
    paths.push(
      await call('files.import', {
        name: file.name,
        bytes: new Uint8Array(await file.arrayBuffer()),
      }),
    );
  }
  for (const path of paths) if (hasExtension(path, '.lamella')) await importRuns(path);
  const body = paths.find(geometryKind);
  if (body !== undefined) await openGeometry(body);
}

export const importByDialog = async (): Promise<void> =>
  importFiles(await chooseFiles([...Object.values(EXTENSIONS).flat(), '.inc', '.lamella']));
