import { copyFileSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { Workbench } from '../../main/api/workbench.ts';
import { caller, lamella, LAUNCHER, scratch, until } from '../fixtures.ts';
import { hasSlurm, startCluster } from './cluster.ts';
import { inArchive, visibleOutputs } from './outputs.ts';
import { STAGED_FILES } from './scripts.ts';

describe.skipIf(!hasSlurm())('Slurm', () => {
  let home, cluster, place, jobs, overSsh;
  beforeAll(async () => {
    home = scratch();
    cluster = await startCluster(home.base);
    for (const entry of Object.entries(cluster.environment)) vi.stubEnv(...entry);
  });
  afterAll(async () => {
    await cluster?.stop();
    home.remove();
  });
  beforeEach(() => {
    place = scratch(STAGED_FILES);
    jobs = join(place.base, "Jo's $(jobs) папка");
    overSsh = [
      '--slurm',
      'login',
      '--cluster-folder',
      jobs,
      '--cluster-command',
      `${process.execPath} ${LAUNCHER}`,
    ];
  });
  afterEach(() => place.remove());
  const file = (name) => join(place.folder, name);
  const statuses = (runs) => runs.map(({ status }) => status);

  test('a local sbatch gives what a local run gives', async () => {
    await lamella(place, 'run', 'bar.ts');
    const { status, json } = await lamella(
      place,
      'run',
      'bar.ts',
      '--slurm',
      '--cluster-folder',
      jobs,
      '--wait',
      '--json',
    );
    expect([status, json.status, readdirSync(jobs)]).toEqual([0, 'finished', []]);
    expect(visibleOutputs(place.archive, 2)).toEqual(visibleOutputs(place.archive, 1));
  });

  test('a sweep goes through ssh as one array with its files, and a later workbench brings it back', async () => {
    const sent = await lamella(
      place,
      'sweep',
      'bar.ts',
      '--over',
      'pull=0.1,0.13,0.2',
      ...overSsh,
      '--sbatch',
      '--hold -t 5',
      '--json',
    );
    expect([sent.status, statuses(sent.json.runs)]).toEqual([0, ['queued', 'queued', 'queued']]);
    const [, job] = /^(\d+) 0-2$/m.exec(cluster.run('squeue', '-h', '-o', '%F %K').stdout);
    for (const name of Object.keys(STAGED_FILES)) rmSync(file(name));

    writeFileSync(cluster.offline, '');
    const unreachable = await lamella(place, 'cluster', '--json');
    expect([unreachable.status, unreachable.stderr, statuses(unreachable.json)]).toEqual([
      1,
      expect.stringMatching(/No route/),
      ['queued', 'queued', 'queued'],
    ]);
    rmSync(cluster.offline);
    expect((await lamella(place, 'cluster', '--json')).json[1].activity).toBe(
      `Slurm job ${job}_1: pending`,
    );
    const copy = join(place.base, 'copy.sqlite');
    copyFileSync(place.archive, copy);
    expect(
      inArchive(copy, (archive) => archive.jobs.open().map((own) => archive.jobs.isOurs(own))),
    ).toEqual([false]);

    cluster.run('scontrol', 'release', job);
    await until(() => !cluster.run('squeue', '-h').stdout);
    const workbench = new Workbench(place);
    await until(
      () => workbench.archive.catalogue.active().length === 0 && readdirSync(jobs).length === 0,
    );
    const { runs } = await caller(workbench)('sweeps.get', { id: 1 });
    workbench.close();
    expect([statuses(runs), runs[1].error.message]).toEqual([
      ['finished', 'failed', 'finished'],
      'Error: Unlucky.',
    ]);
    expect(runs[2].results.force).toBeGreaterThan(runs[0].results.force);
  });

  test('cancelling keeps the finished steps, from which the run goes on here', async () => {
    await lamella(place, 'run', 'bar.ts');
    writeFileSync(file('halt'), '1.5');
    await lamella(place, 'sweep', 'bar.ts', '--over', 'mu=1,2', ...overSsh, '--sbatch', '-c 2');
    await until(() => existsSync(file('halted')));
    expect(statuses((await lamella(place, 'cluster', '--json')).json)).toEqual([
      'running',
      'queued',
    ]);
    await lamella(place, 'cancel', 'sweep:1');
    expect(statuses((await lamella(place, 'cluster', '--wait', '--json')).json)).toEqual([
      'stopped',
      'stopped',
    ]);
    rmSync(file('halt'));
    expect((await lamella(place, 'resume', '2')).stderr).toMatch(/^Resumed at t = 1.25/);
    expect(visibleOutputs(place.archive, 2)).toEqual(visibleOutputs(place.archive, 1));
  });

  test.each([
    [['--sbatch', '-p nowhere'], 2, /invalid partition/i],
    [
      ['--cluster-command', 'no-such-lamella', '--wait'],
      1,
      /ended without a result[^]*no-such-lamella: not found/,
    ],
    [['--slurm', 'a b'], 2, /is no host/],
  ])('%j fails the run with its cause', async (args, code, message) => {
    const { status, stderr } = await lamella(place, 'run', 'bar.ts', ...overSsh, ...args);
    expect([status, stderr, inArchive(place.archive, (archive) => archive.get(1).status)]).toEqual([
      code,
      expect.stringMatching(message),
      'failed',
    ]);
  });
});
