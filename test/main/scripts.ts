/** Scripts for the tests of whole runs. */
import { meshWriter } from '../../solver/formats/mesh-file.ts';
import { box } from '../../solver/index.ts';

/**
 * Two stages on a mesh file, with outputs before, during and after them. At the time in the file
 * `halt` it says so in the file `halted`, and waits there for as long as `halt` exists.
 */
export const STAGED = `/** Staged bar */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { curve, loadMesh, neoHookean, parameters, report, solid, table } from 'lamella';

const { pull, mu, saveEvery, watches } = parameters({ pull: { value: 0.4, max: 5 }, mu: 1, saveEvery: 1, watches: true });
if (pull === 0.13) throw new Error('Unlucky.');
const [chart, rows] = [curve('Force', { x: 'Pull', y: 'Force' }), []];
const halt = async (time) => {
  if (!existsSync('halt') || Number(readFileSync('halt', 'utf8')) !== time) return;
  writeFileSync('halted', '');
  while (existsSync('halt')) await setTimeout(20);
};
const onStep = async (state) => {
  chart.add(state.displacement([1, 0, 0]).x, state.reaction('x1').x);
  if (watches) rows.push({ time: state.time, energy: state.energy });
  await halt(state.time);
};
const bar = solid(await loadMesh('bar.msh'), { material: neoHookean({ mu, lambda: 2 }) }).fix('x0').move('x1', [pull, 0, 0]);
const options = { steps: 4, saveEvery, onStep, replay: watches, tolerance: 1e-12 };
report({ force: (await bar.solve(options)).reaction('x1').x });
report({ energy: (await bar.pressure('z1', 0.2).solve(options)).energy });
table('=Steps', rows);
`;

export const STAGED_FILES = {
  'bar.ts': STAGED,
  'bar.msh': meshWriter('bar.msh')(box({ cells: 3 })).text,
};

/** Puts its parameter `text` wherever a script can name something, and then fails with it. */
export const NAMING = `import { check, curve, parameters, rectangle, report, show, table, view, warn } from 'lamella';
const { text } = parameters({ text: 'plain' });
const mesh = rectangle({ cells: [2, 1] }).nameCells(text, (x) => x < 0.5);
view({ field: text, units: { [text]: text } });
await show(mesh, { fields: { [text]: { values: [0, 1], categories: [text, 'other'] } } });
for (const x of [1, 2]) curve(text, { x: text, y: text }).add(x, { [text]: -2, other: 1 });
table(text, [text, -2, '+A1', '-A1', '@A1', '\\t=A1'].map((cell) => ({ [text]: cell })));
check(text, 1, { reference: 1, tolerance: 0, source: text });
report({ [text]: -2 });
console.log(text);
warn(text);
throw new Error(text);
`;
