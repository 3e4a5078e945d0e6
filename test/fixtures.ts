import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ensureReady } from '../resources/build/steps.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const LAUNCHER = join(ROOT, 'main/cli/launcher.js');
export const EXAMPLES = join(ROOT, 'resources/examples');

/** Public test files, which are not part of the project. */
export const SHARED = join(ROOT, '../shared');

export function hasShared(purpose) {
  if (!existsSync(SHARED)) console.warn(`Skipping ${purpose}: there is no ../shared folder.`);
  return existsSync(SHARED);
}

/** Whether a program of the system runs without an error. */
export function hasProgram(purpose, program, ...args) {
  const works = spawnSync(program, args).status === 0;
  if (!works) console.warn(`Skipping ${purpose}: '${[program, ...args].join(' ')}' fails.`);
  return works;
}

export const PYTHON = '/usr/bin/python3';
export const hasGmsh = (purpose) => hasProgram(purpose, 'gmsh', '--version');
export const hasMeshio = (purpose) => hasProgram(purpose, PYTHON, '-c', 'import meshio');

/** A new folder with the given files, and an archive path beside it. */
export function scratch(files = {}) {
  const base = realpathSync(mkdtempSync(join(tmpdir(), 'lamella-')));
  const folder = join(base, 'project');
  mkdirSync(folder);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return {
    base,
    folder,
    archive: join(base, 'archive.sqlite'),
    remove: () => rmSync(base, { recursive: true, force: true }),
  };
}

let isBuilt = false;

/** Starts the built `lamella` command, without a display. */
export function start({ folder, archive }, args, environment = {}) {
  const env = {
    ...process.env,
    LAMELLA_ARCHIVE: archive,
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
    ...environment,
  };
  // The launcher would look for stale sources each time.
  if (!isBuilt) ensureReady();
  isBuilt = true;
  const child = spawn(process.execPath, [join(ROOT, 'dist/main/cli/main.js'), ...args], {
    cwd: folder,
    env,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  return { child, output, ended: once(child, 'close').then(([status]) => ({ status, ...output })) };
}

export async function lamella(place, ...args) {
  const result = await start(place, args).ended;
  return {
    ...result,
    json: args.includes('--json') && result.stdout ? JSON.parse(result.stdout) : undefined,
  };
}

/** Polls until the function gives something. */
export async function until(look) {
  for (
    const deadline = Date.now() + Number(process.env.LAMELLA_TEST_WAIT ?? 90_000);
    Date.now() < deadline;
    await setTimeout(25)
  ) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Still not true: ${look}`);
}

/** Calls a workbench as the window does. */
export const caller =
  (workbench) =>
  async (method, input = {}) => {
    const { value, error } = await workbench.answer({ id: 1, method, input });
    if (error) throw new Error(error);
    return value;
  };

export const isAlive = (pid) => {
  try {
    process.kill(pid, 0);
    // Where nothing reaps orphans, a dead process lingers as a zombie.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
};
