// Times a million unknowns beside a tenth of them: npm run bench -- scale [ROUNDS] [twist | sheet]
import { measureExample } from './processes.ts';
import { medianOf, roundsAndNames } from './statistics.ts';

const CASES = {
  twist: { dimension: 3, sizes: [32, 70] },
  sheet: { dimension: 2, sizes: [227, 720] },
};

const { rounds, names } = roundsAndNames(1);
const table = {};
for (const [example, { dimension, sizes }] of Object.entries(CASES)) {
  if (names.length > 0 && !names.includes(example)) continue;
  const runs = sizes.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [k, cells] of sizes.entries())
      runs[k].push(await measureExample(example, { cells }));
  const growth = (k, key) => Number((medianOf(runs[k], key) / medianOf(runs[0], key)).toFixed(1));
  sizes.forEach((cells, k) => {
    table[`${example} ${cells}`] = {
      unknowns: dimension * (cells + 1) ** dimension,
      s: medianOf(runs[k], 'seconds', 1),
      MB: medianOf(runs[k], 'megabytes', 0),
      'time over the small': growth(k, 'seconds'),
      'memory over the small': growth(k, 'megabytes'),
      energy: runs[k][0].answer.results.energy,
    };
  });
}
console.log(`Medians of ${rounds} whole runs on two cores, archive included.`);
console.table(table);
