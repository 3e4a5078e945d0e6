// Installs and builds whatever is missing or stale. This file must run on Node 20, with no packages.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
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

/**
 * @param {string} name
 * @param {string[]} sources Files and folders whose change makes the build stale.
 * @param {string[]} outputs
 * @param {string} command
 */
function ensureStep(name, sources, outputs, command) {
  const hash = createHash('sha256');
  for (const source of sources.map((path) => join(root, path)).filter(existsSync)) {
    const files = statSync(source).isFile()
      ? ['']
      : readdirSync(source, { recursive: true, encoding: 'utf8' });
    for (const file of files.sort()) {
      if (statSync(join(source, file)).isFile())
        hash.update(file).update(readFileSync(join(source, file)));
    }
  }
  const [stamp, digest] = [`dist/.${name}`, hash.digest('hex')];
  if (read(stamp) === digest) return;
  console.error(`Building the ${name}.`);
  for (const output of [stamp, ...outputs])
    rmSync(join(root, output), { recursive: true, force: true });
  run(command);
  mkdirSync(join(root, 'dist'), { recursive: true });
  writeFileSync(join(root, stamp), digest);
}

function ensureBuilt() {
  const shared = ['package-lock.json', 'tsconfig.json', 'solver'];
  ensureStep('solver', [...shared, 'main'], ['dist/solver', 'dist/main'], 'tsc --noCheck');
  // The editor shows the solver's declarations, so the workbench is built after them.
  ensureStep(
    'workbench',
    [...shared, 'main/api', 'renderer', 'docs', 'resources/templates'],
    ['dist/renderer'],
    'vite build renderer --logLevel error',
  );
}

export function ensureReady() {
  ensureInstalled();
  ensureBuilt();
}
