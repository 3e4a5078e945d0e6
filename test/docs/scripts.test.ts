/** Runs every script of the README and the manual, from its first line to its last. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import * as lamella from '../../solver/index.ts';
import { outputs } from '../../solver/run/outputs.ts';
import { hasGmsh, lamella as command, ROOT, scratch } from '../fixtures.ts';
import { PAGES } from './pages.ts';
import { FILES, makeCadPart, SETTINGS } from './settings.ts';

const LIBRARY = pathToFileURL(join(ROOT, 'solver/index.ts')).href;
const place = scratch(FILES);
let count = 0;
afterAll(() => place.remove());

async function run(text) {
  const file = join(place.folder, `script-${++count}.mts`);
  writeFileSync(file, text.replace("from 'lamella'", `from '${LIBRARY}'`));
  const events = [];
  outputs.connect({ emit: (event) => events.push(event), folder: place.folder });
  await import(pathToFileURL(file).href);
  const isWrong = ({ type, passed, value }) =>
    (type === 'check' && !passed) || (type === 'result' && !Number.isFinite(value));
  expect(events.filter(isWrong)).toEqual([]);
  const results = events.filter(({ type }) => type === 'result');
  return Object.fromEntries(results.map(({ name, value }) => [name, value]));
}

/** Excerpts have no imports. Each sees the whole library, what its page takes as given, and those before it. */
const joined = (given, excerpts) =>
  [`import { ${Object.keys(lamella)} } from 'lamella';`, given, ...excerpts].join('\n{\n') +
  '\n}'.repeat(excerpts.length + 1);

for (const { path, scripts } of PAGES.filter((page) => page.scripts.length > 0)) {
  const { given = '', smaller = [], results = [], needsCad } = SETTINGS[path] ?? {};
  test.skipIf(needsCad && !hasGmsh(`the scripts of ${path}`))(path, async () => {
    if (needsCad) makeCadPart(place.folder);
    for (const [large] of smaller) expect(scripts.join()).toContain(large);
    const texts = scripts.map((text) => smaller.reduce((own, pair) => own.replace(...pair), text));
    const isWhole = (text) => /^import /m.test(text);
    const found = [];
    for (const text of texts.filter(isWhole)) found.push(await run(text));
    const excerpts = texts.filter((text) => !isWhole(text));
    if (excerpts.length > 0) await run(joined(given, excerpts));
    results.forEach((expected, k) => expect(found[k]).toMatchObject(expected));
  });
}

test("the tutorial's commands work on its script", async () => {
  const { scripts, commands } = PAGES.find(({ path }) => path === 'docs/tutorial.md');
  writeFileSync(join(place.folder, 'plate.ts'), scripts[0]);
  for (const line of commands) {
    const args = line.replace('2..10:5', '2..10:2').split(' ').slice(1);
    expect(await command(place, ...args), line).toMatchObject({ status: 0 });
  }
  expect((await command(place, 'list', 'hole', '--json')).json).toHaveLength(3);
});
