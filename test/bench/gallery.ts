// Times gallery examples beside a baseline: npm run bench -- gallery [ROUNDS] [METHOD | EXAMPLE]...
import { listExamples } from '../../main/runs/examples.ts';
import { measureExample } from './processes.ts';
import { medianOf, roundsAndNames } from './statistics.ts';

const { rounds, names } = roundsAndNames(3);
const chosen = listExamples().filter(
  ({ name, method }) => names.length === 0 || names.includes(name) || names.includes(method),
);
const cases = [['twist', { cells: 12 }], ...chosen.map(({ name }) => [name, {}])];
const runs = cases.map(() => []);
for (let round = 0; round < rounds; round++)
  for (const [k, [name, settings]] of cases.entries())
    runs[k].push(await measureExample(name, settings));

console.log(`Medians of ${rounds} whole runs on two cores. The baseline is twist with 12 cells.`);
console.table(
  Object.fromEntries(
    cases.map(([name], k) => [
      k === 0 ? 'baseline' : name,
      {
        s: medianOf(runs[k], 'seconds', 1),
        MB: medianOf(runs[k], 'megabytes', 0),
        'over the baseline': Number(
          (medianOf(runs[k], 'seconds') / medianOf(runs[0], 'seconds')).toFixed(1),
        ),
      },
    ]),
  ),
);
