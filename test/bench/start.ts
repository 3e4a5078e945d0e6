// Times the way from Run to the first frames of small examples, as the workbench's queue sees it:
// npm run bench -- start [ROUNDS] [EXAMPLE]...
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { Archive } from '../../dist/main/archive/archive.js';
import { findExample } from '../../dist/main/runs/examples.js';
import { RunQueue } from '../../dist/main/runs/queue.js';
import { createRuns } from '../../dist/main/runs/requests.js';
import { scratch } from '../fixtures.ts';
import { medianOf, roundsAndNames, timed } from './statistics.ts';

const { rounds, names } = roundsAndNames(5);
const place = scratch();
const archive = new Archive(place.archive);

async function timeFrames({ path, text }) {
  const bare = await timed(() => spawnSync(process.execPath, ['-e', '0']));
  const [started, frames] = [performance.now(), []];
  const queue = new RunQueue(archive).on('event', (run, { type }) => {
    if (type === 'frame' && frames.push((performance.now() - started) / 1000) === 2)
      queue.stop(run);
  });
  queue.add(createRuns(archive, { path, text, settings: {} }));
  await once(queue, 'idle');
  if (frames.length === 0) throw new Error(`${path} gave no frame.`);
  return { bare, first: frames[0], second: frames.at(-1) };
}

const table = {};
for (const name of names.length > 0 ? names : ['sheet', 'twist', 'necking', 'notched-tension']) {
  const runs = [];
  for (let round = 0; round < rounds; round++) runs.push(await timeFrames(findExample(name)));
  table[name] = {
    'first frame, s': medianOf(runs, 'first'),
    'first solved step, s': medianOf(runs, 'second'),
    'an empty Node process, s': medianOf(runs, 'bare', 3),
  };
}
archive.close();
place.remove();
console.log(`Medians of ${rounds} runs, from creating the run until its frame is in the archive.`);
console.table(table);
