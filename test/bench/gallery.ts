// Times gallery examples beside a baseline: npm run bench:gallery -- [ROUNDS] [METHOD | EXAMPLE]...
import { listExamples } from '../../main/runs/examples.ts';
import { measureExample } from './processes.ts';
import { median } from './statistics.ts';

const words = process.argv.slice(2);
const rounds = Number(words[0]) ? Number(words.shift()) : 3;
const chosen = listExamples().filter(
  ({ name, method }) => words.length === 0 || words.includes(name) || words.includes(method),
);
const cases = [['twist', { cells: 12 }], ...chosen.map(({ name }) => [name, {}])];
const runs = cases.map(() => []);
for (let round = 0; round < rounds; round++)
  for (const [k, [name, settings]] of cases.entries())
    runs[k].push(await measureExample(name, settings));

const medianOf = (k, key) => median(runs[k].map((run) => run[key]));
console.log(`Medians of ${rounds} whole runs on two cores. The baseline is twist with 12 cells.`);
console.table(
  Object.fromEntries(
    cases.map(([name], k) => [
      k === 0 ? 'baseline' : name,
      {
        s: Number(medianOf(k, 'seconds').toFixed(1)),
        MB: Math.round(medianOf(k, 'megabytes')),
        'over the baseline': Number((medianOf(k, 'seconds') / medianOf(0, 'seconds')).toFixed(1)),
      },
    ]),
  ),
);
