import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import {
  basename,
  dirname,
  extname,
  isAbsolute,
  join,
  posix,
  relative,
  resolve,
  sep,
} from 'node:path';
import { describeFileError, InputError } from '../../solver/errors.ts';
import { geometryKind } from '../../solver/formats/kinds.ts';
import { decodeText, toSingleByteText } from '../../solver/formats/text.ts';
import type { FileEntry } from './contract.ts';

const LARGEST_TEXT = 20_000_000;

const kindOf = (name: string): FileEntry['kind'] =>
  /\.m?[jt]s$/i.test(name)
    ? 'script'
    : (geometryKind(name) ?? (/\.lamella$/i.test(name) ? 'runs' : 'other'));

/** The real path of a file that need not exist yet. A dangling link is an error. */
function realPath(path: string): string {
  return fs.lstatSync(path, { throwIfNoEntry: false })
    ? fs.realpathSync(path)
    : join(realPath(dirname(path)), basename(path));
}

function isWithin(folder: string, path: string): boolean {
  const inside = relative(folder, path);
  return inside !== '..' && !inside.startsWith(`..${sep}`) && !isAbsolute(inside);
}

function naming<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(describeFileError(path, error));
  }
}

/** The opened folder. No path, through links or otherwise, leads out of it. */
export class Folder {
  readonly root: string;
  private readonly watchers = new Map<string, fs.FSWatcher>();
  private readonly onChange: () => void;

  constructor(root: string, onChange: () => void = () => undefined) {
    this.root = naming(root, () => fs.realpathSync(root));
    if (!fs.statSync(this.root).isDirectory())
      throw new InputError(`${root} is a file, not a folder. To run a script, use lamella run.`);
    this.onChange = onChange;
  }

  locate(path: string): string {
    const full = resolve(this.root, path);
    const real = isWithin(this.root, full) ? naming(path, () => realPath(full)) : full;
    if (isWithin(this.root, real)) return real;
    throw new InputError(`${path} lies outside the opened folder.`);
  }

  list(path: string): FileEntry[] {
    const folder = this.locate(path);
    const names = naming(path, () => fs.readdirSync(folder)).filter(
      (name) => !name.startsWith('.') && name !== 'node_modules',
    );
    this.watch(folder);
    const entries = names.flatMap((name): FileEntry[] => {
      const own = posix.join(path, name);
      try {
        const isFolder = fs.statSync(this.locate(own)).isDirectory();
        return [
          {
            name,
            path: own,
            kind: isFolder ? 'folder' : kindOf(name),
          },
        ];
      } catch {
        // Broken links, and links that lead outside, are not shown.
        return [];
      }
    });
    const rank = ({ kind }: FileEntry): number => Number(kind !== 'folder');
    return entries.sort(
      (a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, 'en', { numeric: true }),
    );
  }

  has(path: string): boolean {
    return fs.existsSync(this.locate(path));
  }

  readBytes(path: string, limit = Infinity): Uint8Array {
    return naming(path, () => {
      const file = this.locate(path);
      const stats = fs.statSync(file);
      if (!stats.isFile()) throw new InputError(`${path} is not a plain file.`);
      if (stats.size > limit)
        throw new InputError(
          `${path} is too large for the editor, which opens up to ${limit / 1e6} MB.`,
        );
      return fs.readFileSync(file);
    });
  }

  readText(path: string): string {
    const bytes = toSingleByteText(this.readBytes(path, LARGEST_TEXT));
    if (bytes.includes(0)) throw new InputError(`${path} is not a text file.`);
    return decodeText(bytes);
  }

  /** Replaces the file in one step, so that a crash cannot leave half of it. */
  write(path: string, content: string | Uint8Array): void {
    const file = this.locate(path);
    if (file === this.root) throw new InputError('A file needs a name.');
    const temporary = join(dirname(file), `.${randomUUID()}.tmp`);
    naming(path, () => {
      fs.mkdirSync(dirname(file), { recursive: true });
      const mode = fs.statSync(file, { throwIfNoEntry: false })?.mode;
      if (mode !== undefined) fs.accessSync(file, fs.constants.W_OK);
      try {
        fs.writeFileSync(temporary, content, { mode, flush: true });
        fs.renameSync(temporary, file);
      } finally {
        fs.rmSync(temporary, { force: true });
      }
    });
  }

  /** Adds a file without replacing any, and returns its name. An equal file is not added twice. */
  add(name: string, content: Uint8Array): string {
    for (let count = 1; ; count++) {
      const path = count === 1 ? name : `${basename(name, extname(name))} ${count}${extname(name)}`;
      if (!this.has(path)) this.write(path, content);
      if (Buffer.compare(this.readBytes(path), content) === 0) return path;
    }
  }

  close(): void {
    for (const watcher of this.watchers.values()) watcher.close();
  }

  private watch(folder: string): void {
    if (this.watchers.has(folder)) return;
    try {
      const watcher = fs.watch(folder, { persistent: false }, this.onChange);
      this.watchers.set(
        folder,
        watcher.on('error', () => this.watchers.delete(folder)),
      );
    } catch {
      // Some file systems cannot be watched. The window also looks again when it gains focus.
    }
  }
}
