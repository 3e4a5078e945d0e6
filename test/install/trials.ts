/** What an installed Lamella must be able to do, however it came. */
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { delimiter } from 'node:path';
import { until } from '../fixtures.ts';

/** A user's environment: without the checkout's programs, above all its Node. */
function userEnvironment(more = {}) {
  const own = Object.entries(process.env).filter(([name]) => !/^(path|npm_.*)$/i.test(name));
  const PATH = process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter);
  return { ...Object.fromEntries(own), PATH, ...more };
}

/** Gives standard output, and throws unless the program succeeds. */
export function run([program, ...args], options = {}) {
  const { status, stdout, error } = spawnSync(program, args, {
    env: userEnvironment(),
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    ...options,
  });
  assert.equal(status, 0, `${[program, ...args].join(' ')} failed. ${error ?? stdout}`);
  return stdout;
}

/** The npm that started this, on the Node that started it. */
export const NODE = process.env.npm_node_execpath;
export const NPM = [NODE, process.env.npm_execpath];

export const passed = (what) => console.log(`ok  ${what}`);

async function tryServing([program, ...args], options) {
  const server = spawn(program, [...args, 'serve', '--json'], options);
  const ended = once(server, 'exit');
  let printed = '';
  server.stdout.on('data', (text) => (printed += text));
  server.stderr.pipe(process.stderr);
  try {
    const [address] = await until(() => /http:[^"]+/.exec(printed));
    const page = await (await fetch(address)).text();
    const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], address));
    assert.equal(script.status, 200);
    await script.arrayBuffer();
  } finally {
    server.kill();
    await ended;
  }
}

export async function tryCommand(lamella, place, environment = {}) {
  const env = userEnvironment({
    LAMELLA_ARCHIVE: place.archive,
    LAMELLA_THREADS: '2',
    ...environment,
  });
  const options = { cwd: place.folder, env };
  const ask = (...args) => JSON.parse(run([...lamella, ...args, '--json'], options));
  const { node, blas } = ask('doctor');
  passed(`lamella doctor: Node ${node}, BLAS ${blas ?? 'none'}`);
  const { id, status, results } = ask('run', 'twist');
  assert.equal(status, 'finished');
  assert.deepEqual(ask('show', String(id)).results, results);
  passed(`lamella run twist: ${JSON.stringify(results)}`);
  await tryServing(lamella, options);
  passed('lamella serve');
}
