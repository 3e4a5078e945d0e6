// Times two runs at once beside one after the other: npm run bench -- sharing [ROUNDS]
import { LAUNCHER, scratch } from '../fixtures.ts';
import { measureProcess } from './processes.ts';
import { medianOf, roundsAndNames, timed } from './statistics.ts';

const { rounds } = roundsAndNames(3);

async function timeTwo(isAtOnce) {
  const place = scratch();
  const args = [
    LAUNCHER,
    'run',
    'twist',
    '--set',
    'cells=24',
    '--json',
    '--archive',
    place.archive,
  ];
  const run = () => measureProcess(process.execPath, args, { env: { LAMELLA_THREADS: '' } });
  const seconds = await timed(() => (isAtOnce ? Promise.all([run(), run()]) : run().then(run)));
  place.remove();
  return seconds;
}

const pairs = [];
for (let round = 0; round < rounds; round++)
  pairs.push({ inTurn: await timeTwo(false), atOnce: await timeTwo(true) });
console.log(`Medians of ${rounds} rounds: two programs solve twist 24 into one archive.`);
console.table({
  seconds: { 'in turn': medianOf(pairs, 'inTurn'), 'at once': medianOf(pairs, 'atOnce') },
});
