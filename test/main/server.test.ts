import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join, relative } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { INPUTS } from '../../main/api/contract.ts';
import { fromWire, toWire } from '../../main/api/shared/wire.ts';
import { Workbench } from '../../main/api/workbench.ts';
import { serve } from '../../main/server/server.ts';
import { box } from '../../solver/index.ts';
import { caller, scratch } from '../fixtures.ts';

const place = scratch({ 'a.ts': '' });
const outside = scratch();
const workbench = new Workbench(place);
const call = caller(workbench);
const run = workbench.archive.create({ title: '', path: '', script: '', settings: {} });
let server, port, token;
beforeAll(async () => {
  server = await serve(workbench, 0);
  ({ port, pathname: token } = new URL(server.address));
});
afterAll(() => {
  server.close();
  workbench.close();
  place.remove();
  outside.remove();
});

async function statusOf(path, headers = {}) {
  const [response] = await once(get({ host: '127.0.0.1', port, path, headers }), 'response');
  return response.resume().statusCode;
}

async function connect(path, headers = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}api`, { headers });
  await once(socket, 'open');
  return socket;
}

test('the page is served under its token, through a tunnel too, and no other file is', async () => {
  expect(await statusOf(token)).toBe(200);
  expect(await statusOf(token, { Host: 'localhost:9000', Origin: 'http://localhost:9000' })).toBe(
    200,
  );
  for (const path of [
    '../../package.json',
    '..%2F..%2Fpackage.json',
    'assets/../../.solver',
    'a.ts',
  ])
    expect(await statusOf(token + path)).toBe(404);
});

test.each([
  ['no token', '/'],
  ['a wrong token', `/${'0'.repeat(48)}/`],
  ['a foreign Host', undefined, { Host: 'other.example' }],
  ['a Host that only starts like ours', undefined, { Host: 'localhost.other.example' }],
  ['a foreign Origin', undefined, { Origin: 'http://other.example' }],
  ['the Origin of another local port', undefined, { Origin: 'http://127.0.0.1:1' }],
  ['the Origin of a file', undefined, { Origin: 'null' }],
])(
  'a request with %s gets neither the page nor a connection',
  async (_, path = token, headers = {}) => {
    expect(await statusOf(path, headers)).toBe(403);
    await expect(connect(path, headers)).rejects.toThrow(/403/);
  },
);

test('arrays travel as binary, and a client that sends rubbish is dropped', async () => {
  const event = {
    type: 'mesh',
    points: Float64Array.of(0.1, 0.2),
    blocks: [{ nodes: Int32Array.of(-1) }],
  };
  workbench.archive.append(run, event);
  const socket = await connect(token);
  socket.send(toWire({ id: 5, method: 'runs.event', input: { id: 1 } }));
  expect(fromWire((await once(socket, 'message'))[0])).toEqual({ id: 5, value: event });
  socket.send('rubbish');
  expect((await once(socket, 'close'))[0]).toBe(1008);
});

test('no request reads or writes outside the folder, through links either', async () => {
  const names = ['private.msh', 'private.lamella'];
  for (const name of names) {
    writeFileSync(join(outside.folder, name), 'private');
    symlinkSync(join(outside.folder, name), join(place.folder, `linked-${name}`));
    symlinkSync(join(outside.folder, `new-${name}`), join(place.folder, `dangling-${name}`));
  }
  symlinkSync(outside.folder, join(place.folder, 'link'));
  const { points, blocks } = box({ cells: 1 });
  const mesh = { points, blocks, regions: [], periodicLinks: [] };
  const script = (path) => ({ origin: { kind: 'file', path }, text: '', settings: {} });
  const requests = (path) => ({
    'files.list': { path },
    'files.read': { path },
    'files.write': { path, text: '', origin: { kind: 'new' }, force: true },
    'sketches.read': { path },
    'meshes.read': { path, options: {} },
    'meshes.edit': { mesh, edit: { kind: 'merge', path } },
    'meshes.write': { path, mesh, force: true },
    'regions.list': { path },
    'scripts.preview': script(path),
    'runs.start': script(path),
    'runs.export': { ids: [run], path, force: true },
    'runs.import': { path },
  });
  const withPath = Object.keys(INPUTS).filter((method) => 'path' in INPUTS[method].shape);
  expect(Object.keys(requests(''))).toEqual(expect.arrayContaining(withPath));
  const starts = [
    `${relative(place.folder, outside.folder)}/`,
    `${outside.folder}/`,
    'link/',
    'link/new/',
    'linked-',
    'dangling-',
  ];
  for (const method of Object.keys(requests('')))
    for (const start of starts) {
      const path = start + names[Number(method.startsWith('runs.'))];
      await expect(call(method, requests(path)[method]), `${method} ${path}`).rejects.toThrow(
        start === 'dangling-' ? /does not exist/ : /outside the opened folder/,
      );
    }
  const contents = readdirSync(outside.folder).map((name) =>
    readFileSync(join(outside.folder, name), 'utf8'),
  );
  expect(contents).toEqual(['private', 'private']);
  expect((await call('files.list', { path: '' })).map(({ name }) => name)).toEqual(['a.ts']);
});
