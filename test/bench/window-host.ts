// Times the longest pause of the desktop's main thread, which carries the window's input, with a
// stand-in for Electron: npm run bench -- window-host [ROUNDS] [CASE]...
import { EventEmitter } from 'node:events';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import { serialize } from 'node:v8';
import { startDesktop } from '../../dist/main/electron/desktop.js';
import { Caller } from '../../main/api/shared/caller.ts';
import { fakeElectron, quit } from '../desktop/fake-electron.ts';
import { ROOT, scratch } from '../fixtures.ts';
import { median, roundsAndNames } from './statistics.ts';
import { CASES } from './window-cases.ts';

/** Calls the host on a port, whose replies are serialised as Electron would do. */
function callerOf({ ipcMain, contents }) {
  const caller = new Caller((data) => port.emit('message', { data }));
  const port = Object.assign(new EventEmitter(), {
    start: () => undefined,
    postMessage: (reply) => serialize(reply) && caller.receive(reply),
  });
  ipcMain.emit('lamella-port', {
    sender: contents,
    senderFrame: contents.mainFrame,
    ports: [port],
  });
  return caller;
}

/** Follows a run to its end, and fetches its mesh and all its frames. */
async function follow(caller, id) {
  for (let after = 0; ; await setTimeout(100)) {
    const { run, events } = await caller.call('runs.follow', { id, after });
    for (const { id: own, event } of events) {
      if (event.type === 'mesh') await caller.call('runs.event', { id: own });
      if (event.type === 'frame')
        await caller.call('runs.frame', { id: own, fields: ['displacement', 'stress'] });
      after = own;
    }
    if (run.status === 'failed') throw new Error(run.error.message);
    if (run.status === 'finished' && events.length === 0) return;
  }
}

async function longestPause(text) {
  const place = scratch();
  const electron = fakeElectron({ userData: place.base, documents: place.base });
  await startDesktop(electron, [`--archive=${place.archive}`, ROOT, `--folder=${place.folder}`]);
  const [caller, delays] = [callerOf(electron), monitorEventLoopDelay({ resolution: 5 })];
  try {
    delays.enable();
    const [id] = await caller.call('runs.start', { origin: { kind: 'new' }, text, settings: {} });
    await follow(caller, id);
    return delays.max / 1e6;
  } finally {
    delays.disable();
    await quit(electron);
    place.remove();
  }
}

const { rounds, names } = roundsAndNames(3);
const table = {};
for (const name of names.length > 0 ? names : Object.keys(CASES)) {
  const pauses = [];
  for (let round = 0; round < rounds; round++) pauses.push(await longestPause(CASES[name]));
  table[name] = { 'longest pause, ms': Math.round(median(pauses)) };
}
console.log(`Medians of ${rounds} rounds.`);
console.table(table);
