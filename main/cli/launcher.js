#!/usr/bin/env node
// Starts the `lamella` command on a Node that is new enough. This file must run on Node 20.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const NEEDED_NODE = 24;

/** @returns {string | undefined} The Node that came with the package. */
function bundledNode() {
  const { platform, arch } = process;
  const name = `${platform === 'win32' ? 'win' : platform}-${arch}`;
  for (const candidate of [`node-${name}`, `node-bin-${name}`]) {
    try {
      const folder = dirname(createRequire(import.meta.url).resolve(`${candidate}/package.json`));
      return join(folder, 'bin', platform === 'win32' ? 'node.exe' : 'node');
    } catch {
      // The package has one of the two names.
    }
  }
  return undefined;
}

function handOver() {
  const node = process.env.LAMELLA_HANDED_OVER ? undefined : bundledNode();
  if (!node) {
    console.error(
      `lamella: Node ${NEEDED_NODE} or later is needed, and this is ${process.version}.`,
    );
    process.exit(2);
  }
  const child = spawn(node, [fileURLToPath(import.meta.url), ...process.argv.slice(2)], {
    env: { ...process.env, LAMELLA_HANDED_OVER: '1' },
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
  });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
    process.on(signal, () => child.kill(signal));
  }
  child.on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
}

const isOld = parseInt(process.versions.node) < NEEDED_NODE;
if (process.env.LAMELLA_HANDED_OVER && !isOld) {
  delete process.env.LAMELLA_HANDED_OVER;
  // Whoever kills the launcher means to kill the program.
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel?.unref();
} else {
  // A checkout installs and builds what it lacks. An installed package has no build script.
  const builder = new URL('../../resources/build/steps.js', import.meta.url);
  if (existsSync(builder)) (await import(builder.href)).ensureReady();
}

if (isOld) handOver();
else await import(new URL('../../dist/main/cli/main.js', import.meta.url).href);
