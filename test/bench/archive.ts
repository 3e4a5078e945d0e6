// Times the archive and the way from it to a picture: npm run bench -- archive
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import {
  absorb,
  Body,
  drawFrame,
  extentOn,
  noOutputs,
  scaleFor,
  valuesOf,
  widen,
} from '../../main/api/shared/post.ts';
import { fromWire, toWire } from '../../main/api/shared/wire.ts';
import { Archive } from '../../main/archive/archive.ts';
import { findExample } from '../../main/runs/examples.ts';
import { SolverProcess } from '../../main/runs/solver-process.ts';
import { button, drawn, openWindow } from '../e2e/window.ts';
import { lamella, scratch, start, until } from '../fixtures.ts';
import { median, medianOf, timed } from './statistics.ts';

const BIG = `import { box, parameters, show } from 'lamella';
  const { cells, frames, stress } = parameters({ cells: 100, frames: 8, stress: true });
  const mesh = box({ cells });
  for (let time = 1; time <= frames; time++) {
    const field = (width) => new Float64Array(width * mesh.nodeCount).map((_, k) => 0.03 * Math.sin(time + (k % width) + mesh.points[3 * Math.floor(k / width)] + 1e-6 * k));
    await show(mesh, { time, fields: { ...(stress && { stress: field(6) }), displacement: field(3) } });
  }`;

async function repeated(count, work) {
  const seconds = [];
  for (let k = 0; k < count; k++) seconds.push(await timed(() => work(k)));
  return Math.round(1000 * median(seconds));
}

async function search() {
  const place = scratch();
  const archive = new Archive(place.archive);
  const { text } = findExample('le10');
  for (let k = 0; k < 10_000; k++) {
    const run = archive.create(
      {
        title: `Plate ${k}`,
        path: '/plate.ts',
        script: `${text}// ${k}`,
        settings: { cells: k % 50, load: k / 7 },
      },
      { method: 'solid' },
    );
    archive.append(run, { type: 'result', name: 'force', value: k });
    archive.catalogue.label(run, { tags: [`series ${k % 20}`] });
    archive.end(run, 'finished');
  }
  const table = {};
  for (const terms of ['', 'nowhere', 'plate pressure nowhere', 'cells=7 force>9990', 'tag:none'])
    table[`search '${terms}'`] = await repeated(9, () => [
      archive.catalogue.list(terms, 100),
      archive.catalogue.facets(),
    ]);
  table['all 10,000 runs'] = await repeated(9, () => archive.catalogue.list());
  table['baseline: read the file'] = await repeated(9, () => readFileSync(place.archive));
  console.log('10,000 runs, each with a script of its own; ms', table);
  archive.close();
  place.remove();
}

/** The viewer's own work on a frame that was not fetched ahead. It runs in Node, as Playwright records and slows a page's socket. */
async function coldFrames(place) {
  const server = start(place, ['serve']);
  const [address] = await until(() => /http:\S+/.exec(server.output.stdout));
  const socket = new WebSocket(`${address.replace('http', 'ws')}api`, { maxPayload: 0 });
  await once(socket, 'open');
  const call = async (method, input) => {
    socket.send(toWire({ id: 0, method, input }));
    return fromWire((await once(socket, 'message'))[0]).value;
  };
  const { frames } = (await call('runs.follow', { id: 1, after: 0 })).events.reduce(
    absorb,
    noOutputs(),
  );
  const body = new Body(await call('runs.event', { id: frames[0].geometry }));
  const table = {};
  for (const field of ['stress', 'displacement']) {
    table[`any frame, ${field}`] = await repeated(8, async (k) => {
      const frame = await call('runs.frame', { id: frames[k].id, fields: [field, 'displacement'] });
      for (const own of frame.fields) own.values = widen(own.values);
      const values = valuesOf({ field }, frame, body);
      drawFrame({ body, frame, values }, {}, scaleFor(values, extentOn(body, values), {}));
    });
  }
  server.child.kill();
  return table;
}

/** Runs in the page. The milliseconds from the slider's event until the places and colours are ready, and until they are drawn. */
async function goTo(slider, index) {
  const { prototype } = globalThis.Worker;
  const [{ postMessage }, started] = [prototype, performance.now()];
  let ready;
  prototype.postMessage = function (request) {
    if (request.method === 'drawComposed') ready ??= performance.now() - started;
    postMessage.call(this, request);
  };
  slider.value = index;
  slider.dispatchEvent(new Event('input'));
  while (!ready || globalThis.document.querySelector('[aria-busy=true]'))
    await new Promise((done) => setTimeout(done));
  prototype.postMessage = postMessage;
  return { ready, drawn: performance.now() - started };
}

async function nextFrame() {
  const place = scratch({ 'big.ts': BIG });
  await lamella(place, 'run', 'big.ts');
  const { page, close } = await openWindow(place);
  await button(page, 'Archive').click();
  await page.getByAltText('Picture of run 1').waitFor();
  await page.getByRole('cell', { name: 'big.ts' }).click();
  await page.getByText('t = 8 ·').waitFor();
  await drawn(page);
  const times = [];
  for (let index = 0; index < 8; index++) {
    await page.waitForTimeout(2500);
    times.push(await page.getByLabel('Time').evaluate(goTo, index));
  }
  const table = {
    'next frame, fetched ahead': medianOf(times.slice(1), 'ready', 0),
    'the same, drawn with software WebGL': medianOf(times.slice(1), 'drawn', 0),
  };
  await close();
  Object.assign(table, await coldFrames(place));
  const archive = new Archive(place.archive);
  table['baseline: one frame in full precision, without the page'] = await repeated(5, (k) =>
    archive.events.load(archive.events.ofType(1, 'frame')[k].id),
  );
  archive.close();
  console.log('A million cells; ms', table);
  place.remove();
}

const peakOf = (pid) =>
  Math.round(Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024);

async function heapMegabytes(page) {
  const session = await page.context().newCDPSession(page);
  const senders = [(method) => session.send(method)];
  session.on('Target.attachedToTarget', ({ sessionId }) =>
    senders.push(async (method) => {
      const reply = new Promise((done) => session.once('Target.receivedMessageFromTarget', done));
      const message = JSON.stringify({ id: 1, method });
      await session.send('Target.sendMessageToTarget', { sessionId, message });
      return JSON.parse((await reply).message).result;
    }),
  );
  await session.send('Target.setAutoAttach', { autoAttach: true, waitForDebuggerOnStart: false });
  if (senders.length === 1) throw new Error("The view's worker was not found.");
  let bytes = 0;
  for (const send of senders) {
    await send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await send('Runtime.getHeapUsage');
    bytes += usedSize + backingStorageSize;
  }
  return Math.round(bytes / 2 ** 20);
}

async function memory() {
  const table = {};
  for (const frames of [100, 400, 1600]) {
    const place = scratch({ 'big.ts': BIG });
    const { child, ended } = start(place, [
      'run',
      'big.ts',
      '--set',
      'cells=20',
      '--set',
      `frames=${frames}`,
    ]);
    const peaks = (table[`${frames} frames`] = {});
    const sampler = setInterval(() => {
      try {
        peaks.application = peakOf(child.pid);
        peaks.solver = peakOf(
          readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').trim(),
        );
      } catch {
        // One of them has not started, or has ended.
      }
    }, 50);
    await ended;
    clearInterval(sampler);
    const { page, close } = await openWindow(place);
    await button(page, 'Archive').click();
    await page.getByRole('cell', { name: 'big.ts' }).click();
    await button(page, 'Play').click();
    await page
      .getByText(`t = ${frames} ·`)
      .and(page.locator('footer:has([title=Play]) output'))
      .waitFor({ timeout: 300_000 });
    await drawn(page);
    peaks['page and workers, after playing all'] = await heapMegabytes(page);
    await close();
    place.remove();
  }
  console.log('Frames of 0.7 MB; peak MB', table);
}

/** The same child and the same events, with and without writing them. */
async function overhead() {
  const place = scratch();
  const { path, text } = findExample('twist');
  const solve = (onEvent) =>
    new SolverProcess(
      { type: 'start', path, text, settings: { cells: 24 }, storedFiles: [] },
      onEvent,
    ).outcome;
  const [bare, archived, writing] = [[], [], []];
  for (let pair = 0; pair < 9; pair++) {
    bare.push(await timed(() => solve(() => undefined)));
    archived.push(
      await timed(async () => {
        const archive = new Archive(join(place.base, `${pair}.sqlite`));
        const run = archive.create({ title: '', path, script: text, settings: {} });
        writing.push(0);
        await solve((event) => {
          const started = performance.now();
          archive.append(run, event);
          writing[pair] += (performance.now() - started) / 1000;
        });
        archive.end(run, 'finished');
        archive.close();
      }),
    );
  }
  console.log('twist 24; s', {
    bare: median(bare),
    archived: median(archived),
    writing: median(writing),
    ratio: median(archived.map((own, k) => own / bare[k])),
  });
  place.remove();
}

const PARTS = { search, nextFrame, memory, overhead };
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS))
  await PARTS[name]();
