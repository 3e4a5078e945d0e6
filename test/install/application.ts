/** Runs the command line from the files that electron-builder packs, and from nothing else. */
import assert from 'node:assert/strict';
import { existsSync, globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../fixtures.ts';
import { NPM, passed, run, tryCommand } from './trials.ts';

/** Fuses are bytes of the binary: this mark, a version, their count, and a digit for each. */
const FUSE_MARK = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX';

/** In place of Electron's binary: this Node, which says that it is Electron, as the real one does. */
function standIn(base) {
  const folder = join(base, 'electron');
  mkdirSync(join(folder, 'resources'), { recursive: true });
  const claim = join(base, 'claim.mjs');
  writeFileSync(claim, "process.versions.electron = '45.0.0';");
  const lines = [
    '#!/bin/sh',
    `exec '${process.execPath}' --import '${pathToFileURL(claim)}' "$@"`,
    `# ${FUSE_MARK}\x01\x08${'1'.repeat(8)}`,
  ];
  writeFileSync(join(folder, 'electron'), lines.join('\n'), { mode: 0o755 });
  return folder;
}

async function tryApplication(program, resources, place) {
  const app = join(resources, 'app');
  const { main } = JSON.parse(readFileSync(join(app, 'package.json'), 'utf8'));
  for (const file of [main, 'dist/main/electron/preload.cjs', 'resources/icons/icon.png'])
    assert.ok(existsSync(join(app, file)), `${file} is not packed.`);
  assert.deepEqual(globSync('node_modules/node-*/bin/node*', { cwd: app }), []);
  const lamella = [program, join(app, 'main/cli/launcher.js')];
  await tryCommand(lamella, place, { ELECTRON_RUN_AS_NODE: '1' });
}

/** For Linux. It needs no download of Electron, and so shows nothing about the window. */
export async function withStandIn(place) {
  const output = join(place.base, 'release');
  const settings = [`-c.electronDist=${standIn(place.base)}`, `-c.directories.output=${output}`];
  run([...NPM, 'run', '-s', 'installers', '--', '--linux', '--dir', ...settings], { cwd: ROOT });
  passed('electron-builder.yml meets its schema, and packs');
  const [program] = globSync(join(output, 'linux*unpacked/lamella'));
  await tryApplication(program, join(dirname(program), 'resources'), place);
}

/** What `npm run installers` has left in `release`, with Electron's own binary as Node. */
export async function asReleased(place) {
  const [pattern, resources] = {
    linux: ['linux*unpacked/lamella', 'resources'],
    darwin: ['mac*/Lamella.app/Contents/MacOS/Lamella', '../Resources'],
    win32: ['win*unpacked/Lamella.exe', 'resources'],
  }[process.platform];
  const [found] = globSync(pattern, { cwd: join(ROOT, 'release') });
  assert.ok(found, 'There is no application in release. Run npm run installers first.');
  const program = join(ROOT, 'release', found);
  await tryApplication(program, join(dirname(program), resources), place);
}
