/** Installs the npm package outside the checkout, and uses it as a command and as a library. */
import assert from 'node:assert/strict';
import { globSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../fixtures.ts';
import { NODE, NPM, passed, run, tryCommand } from './trials.ts';

const QUIET = ['--no-audit', '--no-fund', '--loglevel=error'];

/** A bar of stiffness 100, stretched by 0.01. */
const PROGRAM = `
import { linearElastic, shape, solid } from 'lamella';

const bar = solid(shape.rectangle({ size: 1 }).mesh({ size: 0.03 }), {
  material: linearElastic({ young: 100, poisson: 0 }),
});
const state = await bar.fix('x0').move('x1', { x: 0.01 }).solve();
const force: number = state.reaction('x1').x;
// @ts-expect-error The types are real ones.
void bar.noSuchMethod;
console.log(force);
`;

function tryLibrary(cwd) {
  writeFileSync(join(cwd, 'bar.ts'), PROGRAM);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  run([NODE, tsc, '--strict', '--module', 'nodenext', '--target', 'es2022', 'bar.ts'], { cwd });
  const force = Number(run([NODE, 'bar.js'], { cwd }).trim().split('\n').at(-1));
  assert.ok(Math.abs(force - 1) < 1e-6, `The force is ${force}, not 1.`);
  passed(`import { solid } from 'lamella', with types, on Node ${run([NODE, '-v']).trim()}`);
}

async function tryProject(source, place) {
  const cwd = place.folder;
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  run([...NPM, 'install', source, ...QUIET], { cwd });
  await tryCommand([join(cwd, 'node_modules/.bin/lamella')], place);
  tryLibrary(cwd);
}

function pack({ base }) {
  run([...NPM, 'pack', '--pack-destination', base, ...QUIET], { cwd: ROOT });
  return globSync(join(base, 'lamella-*.tgz'))[0];
}

export const fromTarball = (place) => tryProject(pack(place), place);

/** Takes what is committed on the present branch. */
export function fromGit(place) {
  const clone = join(place.base, 'clone');
  run(['git', 'clone', '--quiet', ROOT, clone]);
  return tryProject(`git+${pathToFileURL(clone)}`, place);
}

export async function globally(place) {
  const prefix = join(place.base, 'global');
  run([...NPM, 'install', '--global', '--prefix', prefix, pack(place), ...QUIET]);
  await tryCommand([join(prefix, 'bin/lamella')], place);
}
