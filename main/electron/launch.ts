import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { archivePath } from '../installation.ts';
import type { Platform } from './platform.ts';

export interface Launch {
  archive: string;
  /** Folders and files to open, as absolute paths. */
  paths: string[];
}

/** Reads `--folder=`, `--archive=` and the files that the system passes. Other switches are Chromium's. */
export function readLaunch(args: readonly string[], appPath: string): Launch {
  const valueOf = (name: string): string | undefined =>
    args.find((word) => word.startsWith(`--${name}=`))?.slice(name.length + 3);
  const folder = valueOf('folder');
  const words = args
    .filter((word) => !word.startsWith('-'))
    // Linux desktops may pass addresses.
    .map((word) => (word.startsWith('file://') ? fileURLToPath(word) : resolve(word)));
  // Unpackaged, Electron has its own arguments first, and the last of them is the application.
  const files = words.slice(words.indexOf(resolve(appPath)) + 1);
  return {
    archive: archivePath(valueOf('archive')),
    paths: folder ? [resolve(folder), ...files] : files,
  };
}

/** Electron allows one instance to a profile. With a profile each, two archives can be open at once. */
export function chooseProfile({ app }: Platform, archive: string): void {
  if (!process.env.LAMELLA_ARCHIVE && archive === archivePath()) return;
  const name = createHash('sha256').update(archive).digest('hex').slice(0, 12);
  const profile = join(app.getPath('userData'), 'profiles', name);
  mkdirSync(profile, { recursive: true });
  app.setPath('userData', profile);
}
