/** Finds the files that a script will read, without running it, so that they can travel with it. */
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { readPlainFile } from '../../../solver/formats/disk.ts';
import { textOf } from '../../../solver/formats/text.ts';
import type { InputFile } from '../../../solver/run/events.ts';
import type { RunRequest } from '../requests.ts';

const NAMES = /'([^'\n]+)'|"([^"\n]+)"|`([^`\n]+)`|\binput\s*=\s*([^"\r\n,]+)/gi;

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A name with `${…}` in it stands for every file that fits. */
function matches(folder: string, name: string): string[] {
  const path = resolve(folder, name);
  if (!name.includes('${'))
    return [
      path,
      ...(name.startsWith('.') ? [`${path}.ts`, path.replace(/\.js$/, '.ts'), `${path}.js`] : []),
    ];
  if (!/\.\w+$/.test(name) || !statSync(dirname(path), { throwIfNoEntry: false })?.isDirectory())
    return [];
  const pattern = new RegExp(
    `^${basename(path)
      .split(/\$\{[^}]*\}/)
      .map((part) => part.replace(/\W/g, '\\$&'))
      .join('.*')}$`,
  );
  return readdirSync(dirname(path))
    .filter((own) => pattern.test(own))
    .map((own) => resolve(dirname(path), own));
}

/** The stored files, and those that the script, its settings and their includes name. */
export function luggageOf(
  { path, text, storedFiles = [] }: RunRequest,
  settings: readonly string[],
): InputFile[] {
  const folder = dirname(path);
  const found = new Map(storedFiles.map(({ path: own, bytes }) => [resolve(folder, own), bytes]));
  const take = (file: string): void => {
    if (found.has(file) || file === path || !isFile(file)) return;
    const bytes = readPlainFile(file);
    found.set(file, bytes);
    if (/\.(m?[tj]s|inp|inc|geo)$/i.test(file)) scan(textOf(bytes), dirname(file));
  };
  const scan = (source: string, from: string): void => {
    for (const match of source.matchAll(NAMES)) {
      const name = (match.slice(1).find(Boolean) ?? '').trim();
      // An absolute path in a script is taken to be one of the cluster's.
      if (name.length < 256 && !isAbsolute(name) && !name.includes('\0'))
        for (const base of new Set([from, folder])) matches(base, name).forEach(take);
    }
  };
  scan(text, folder);
  for (const value of settings) take(resolve(folder, value));
  return [...found].map(([file, bytes]) => ({
    path: relative(folder, file).replaceAll(sep, '/'),
    bytes,
  }));
}
