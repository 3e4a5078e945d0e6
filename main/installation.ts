/** Where the installed program and the user's data lie. */
import { readFileSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import envPaths from 'env-paths';

const extension = extname(import.meta.url);

/** The build lies one folder deeper than the source. */
export const ROOT = fileURLToPath(new URL(extension === '.ts' ? '..' : '../..', import.meta.url));
export const CHILD_ENTRY = fileURLToPath(
  new URL(`../solver/run/child${extension}`, import.meta.url),
);
export const WORKER_ENTRY = fileURLToPath(new URL(`./workers/child${extension}`, import.meta.url));
export const RENDERER_FOLDER = join(ROOT, 'dist', 'renderer');
export const EXAMPLES_FOLDER = join(ROOT, 'resources', 'examples');

export const VERSION = (
  JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as { version: string }
).version;

export function archivePath(given?: string): string {
  return resolve(
    given ||
      process.env.LAMELLA_ARCHIVE ||
      join(envPaths('lamella', { suffix: '' }).data, 'archive.sqlite'),
  );
}
