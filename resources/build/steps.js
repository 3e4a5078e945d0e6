// Installs and builds whatever is missing or stale. This file must run on Node 20, with no packages.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** @param {string} path */
const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), 'utf8') : '');

/**
 * Output goes to standard error, since standard output may be promised to `--json`.
 * @param {string} command
 */
function run(command) {
  const PATH = join(root, 'node_modules', '.bin') + delimiter + process.env.PATH;
  // An npm that calls this hands down its own flags, and Windows may spell PATH otherwise.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(path|npm_config_(global|location|prefix|dry_run))$/i.test(name),
  );
  const { status } = spawnSync(command, {
    cwd: root,
    shell: true,
    env: { ...Object.fromEntries(inherited), PATH },
    stdio: ['ignore', 2, 2],
  });
  if (status === 0) return;
  console.error(`lamella: '${command}' failed.`);
  process.exit(1);
}

function ensureInstalled() {
  const { packages } = JSON.parse(read('package-lock.json'));
  const wanted = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies });
  const isCurrent = wanted.every(
    (name) =>
      JSON.parse(read(`node_modules/${name}/package.json`) || '{}').version ===
      packages[`node_modules/${name}`].version,
  );
  if (isCurrent) return;
  console.error('Installing the packages.');
  run(
    'npm ci --include=dev --include=optional --ignore-scripts --no-audit --no-fund --loglevel=error',
  );
}

/** @typedef {{ path: string, mark: string }} Source `mark` changes whenever the file is written. */

/**
 * @param {string} path A file or a folder, from the root.
 * @returns {Source[]}
 */
function sourcesIn(path) {
  const stats = statSync(root + path, { throwIfNoEntry: false });
  if (!stats) return [];
  if (!stats.isDirectory()) return [{ path, mark: `${stats.size} ${stats.ctimeMs}` }];
  return readdirSync(root + path)
    .sort()
    .flatMap((name) => sourcesIn(`${path}/${name}`));
}

/**
 * @param {Source[]} sources
 * @param {(source: Source) => string | Buffer} describe
 */
const digestOf = (sources, describe) =>
  sources
    .reduce((hash, own) => hash.update(own.path).update(describe(own)), createHash('sha256'))
    .digest('hex');

/**
 * Every start of `lamella` comes here, so files are read only once one of them has been touched.
 * @param {string} name
 * @param {Source[]} sources Files whose change makes the build stale.
 * @param {string[]} outputs
 * @param {string} command
 */
function ensureStep(name, sources, outputs, command) {
  const stamp = `dist/.${name}`;
  const [builtMarks, builtContents] = read(stamp).split(' ');
  const marks = digestOf(sources, ({ mark }) => mark);
  if (marks === builtMarks) return;
  const contents = digestOf(sources, ({ path }) => readFileSync(root + path));
  if (contents !== builtContents) {
    console.error(`Building the ${name}.`);
    for (const output of [stamp, ...outputs])
      rmSync(join(root, output), { recursive: true, force: true });
    run(command);
  }
  mkdirSync(join(root, 'dist'), { recursive: true });
  // In one step, lest a command that starts meanwhile finds an empty stamp and rebuilds.
  const temporary = join(root, `${stamp}-${process.pid}`);
  writeFileSync(temporary, `${marks} ${contents}`);
  renameSync(temporary, join(root, stamp));
}

function ensureBuilt() {
  const shared = ['package-lock.json', 'tsconfig.json', 'solver'].flatMap(sourcesIn);
  const page = [
    'main/api',
    'main/runs/script-header.ts',
    'renderer',
    'docs',
    'resources/templates',
  ].flatMap(sourcesIn);
  ensureStep(
    'solver',
    [...shared, ...sourcesIn('main')],
    ['dist/solver', 'dist/main'],
    'tsc --noCheck',
  );
  // The editor shows the solver's declarations, so the workbench is built after them.
  ensureStep(
    'workbench',
    [...shared, ...page],
    ['dist/renderer'],
    'vite build renderer --logLevel error',
  );
}

export function ensureReady() {
  ensureInstalled();
  ensureBuilt();
}
