/** Users' text stays text, wherever it goes. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import Papa from 'papaparse';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { lamella, LAUNCHER, scratch, start } from '../fixtures.ts';
import { NAMING } from './scripts.ts';

let place;
beforeEach(() => void (place = scratch({ 'a.ts': NAMING })));
afterEach(() => place.remove());
const read = (name) => readFileSync(join(place.folder, name), 'utf8');

async function runWith(text) {
  const { json } = await lamella(place, 'run', 'a.ts', '--set', `text=${text}`, '--json');
  expect(json.error.message).toContain(text);
  return lamella(place, 'label', '1', `--name=${text}`, `--notes=${text}`, `--tags=${text}`);
}

test('markup stays text in a report and in a VTU file, and control codes stay off the terminal', async () => {
  const { stdout, stderr } = await runWith(`</title></pre>"'><marquee x=1>\x1b[2J`);
  expect(stdout).toContain('<marquee');
  expect(stdout + stderr).not.toContain('\x1b');
  for (const [name, least] of [
    ['out.html', 15],
    ['out.vtu', 1],
  ]) {
    await lamella(place, 'export', '1', '--to', name);
    expect(read(name)).not.toMatch(/<marquee|<script|(src|href)="(?!data:)/);
    expect(read(name).split('&#60;marquee').length).toBeGreaterThan(least);
  }
});

test('no cell of a CSV file is a formula, and negative numbers stay numbers', async () => {
  await runWith('=1+1');
  const { json } = await lamella(place, 'export', '1', '--to', 'out.csv', '--json');
  const tables = json.files.map((name) => Papa.parse(read(name)).data.flat());
  expect(tables).toHaveLength(3);
  for (const cells of tables) {
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell) && cell !== '-2')).toEqual([]);
    expect(cells).toEqual(expect.arrayContaining([expect.stringMatching(/^'=1\+1/), '-2']));
  }
  expect(tables[2]).toEqual(expect.arrayContaining(["'+A1", "'-A1", "'@A1", "'\t=A1"]));
});

/** Stand-ins that pass their words through a shell, as the real programs do. */
const PROGRAMS = {
  ssh: 'for last; do :; done; exec sh -c "$last"',
  sbatch: 'for last; do :; done; SLURM_ARRAY_TASK_ID=0 sh -c "${last#--wrap=}" >&2; echo 7',
  squeue: '',
};

test.skipIf(process.platform === 'win32')('shell characters stay text in a Slurm job', async () => {
  const text = `'"$(touch hit)\`touch hit\`; touch hit & * $HOME \\`;
  const [programs, jobs] = ['programs', text].map((name) => join(place.base, name));
  mkdirSync(programs);
  for (const [name, body] of Object.entries(PROGRAMS))
    writeFileSync(join(programs, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  writeFileSync(
    join(place.folder, `${text}.ts`),
    `/** ${text} */ import { parameters, report } from 'lamella'; report({ [parameters({ text: '' }).text]: 1 });`,
  );
  const send = (host) =>
    start(
      place,
      [
        'run',
        `${text}.ts`,
        `--set=text=${text}`,
        `--slurm=${host}`,
        `--cluster-folder=${jobs}`,
        `--cluster-command="${process.execPath}" "${LAUNCHER}"`,
        '--wait',
        '--json',
      ],
      { PATH: programs + delimiter + process.env.PATH, LAMELLA_SSH: join(programs, 'ssh') },
    ).ended;
  expect(JSON.parse((await send('login')).stdout)).toMatchObject({
    status: 'finished',
    title: text,
    results: { [text]: 1 },
  });
  for (const host of ['login; touch hit', '-oProxyCommand=touch hit'])
    expect((await send(host)).stderr).toMatch(/is no host/);
  expect(readdirSync(jobs)).toEqual([]);
  expect(
    readdirSync(place.base, { recursive: true }).filter((name) => /(^|\/)hit$/.test(name)),
  ).toEqual([]);
});
