import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { InputError } from '../../solver/errors.ts';
import { Folder } from '../api/folder.ts';
import { Workbench } from '../api/workbench.ts';
import { archivePath, ROOT } from '../installation.ts';
import { serve } from '../server/server.ts';
import type { CommonOptions } from './options.ts';
import { answer, printError } from './printing.ts';

/** A window that fails sooner than this never opened. */
const MILLISECONDS_TO_START = 10_000;

type ServeOptions = CommonOptions & { port?: number };

export async function serveFolder(folder: string, options: ServeOptions): Promise<void> {
  const workbench = new Workbench({
    folder,
    archive: archivePath(options.archive),
    keepsSolverReady: true,
  });
  try {
    const server = await serve(workbench, options.port ?? 0);
    const ended = Promise.race(
      ['SIGINT', 'SIGTERM', 'SIGHUP'].map((signal) => once(process, signal)),
    );
    const { address } = server;
    answer(
      options,
      { address },
      () => `Lamella serves ${workbench.folder.root} at\n\n  ${address}\n\nPress Ctrl-C to end it.`,
    );
    await ended;
    server.close();
  } finally {
    workbench.close();
  }
}

export function hasDisplay(): boolean {
  return (
    process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)
  );
}

/** Electron's package fetches its binary on first use; `mayDownload` allows that. */
export function findElectron(mayDownload: boolean): string | undefined {
  let folder: string;
  try {
    folder = dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  } catch {
    return undefined;
  }
  const pointer = join(folder, 'path.txt');
  if (mayDownload && !existsSync(pointer)) {
    printError('Fetching Electron, once only.');
    spawnSync(process.execPath, [join(folder, 'install.js')], {
      stdio: 'ignore',
      timeout: 300_000,
    });
  }
  const binary = existsSync(pointer)
    ? join(folder, 'dist', readFileSync(pointer, 'utf8').trim())
    : undefined;
  return binary && existsSync(binary) ? binary : undefined;
}

/** Returns why there is no window, or nothing once the window has been closed. */
async function openWindow(folder: string, options: ServeOptions): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display';
  const electron = findElectron(true);
  if (!electron) return 'The Electron binary is not installed';
  const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
  const flags = [`--folder=${folder}`, `--archive=${archivePath(options.archive)}`];
  const started = Date.now();
  const window = spawn(electron, [ROOT, ...flags], { env, stdio: 'inherit' });
  process.once('SIGTERM', () => window.kill());
  const [code] = (await once(window, 'exit').catch(() => [1])) as [number | null];
  return code !== 0 && !window.killed && Date.now() - started < MILLISECONDS_TO_START
    ? 'Electron did not start'
    : undefined;
}

export async function open(folder: string, options: ServeOptions): Promise<void> {
  if (!existsSync(folder))
    throw new InputError(`'${folder}' is neither a command nor a folder. See lamella --help.`);
  const obstacle = await openWindow(new Folder(folder, () => undefined).root, options);
  if (!obstacle) return;
  printError(
    `${obstacle}, so no Electron window can open. The same workbench is served for your browser.`,
  );
  await serveFolder(folder, options);
}
