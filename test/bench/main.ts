// Runs benchmarks, each in a process of its own: npm run bench [-- NAME [ARGUMENT]...]
// Without a name, it makes the tables of docs/performance.md. Each file's first line says what it takes.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const USUAL = [
  'peers',
  'cholesky',
  'scale',
  'start',
  'sharing',
  'window',
  'window-gallery',
  'window-host',
  'mesher',
  'archive',
];
const SUPPORT = ['main', 'processes', 'statistics', 'peer-cases', 'watch-page', 'window-cases'];

const known = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -3))
  .filter((name) => !SUPPORT.includes(name));
const [chosen, ...rest] = process.argv.slice(2);
if (chosen !== undefined && !known.includes(chosen)) {
  console.error(`There is no benchmark '${chosen}'. The benchmarks are ${known.join(', ')}.`);
  process.exit(2);
}
for (const name of chosen ? [chosen] : USUAL) {
  console.log(`\n${name}`);
  const file = join(import.meta.dirname, `${name}.ts`);
  if (spawnSync(process.execPath, [file, ...rest], { stdio: 'inherit' }).status !== 0)
    process.exitCode = 1;
}
