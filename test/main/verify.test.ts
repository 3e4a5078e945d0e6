import { existsSync } from 'node:fs';
import { test } from 'vitest';
import { listExamples } from '../../main/runs/examples.ts';
import { scratch, start } from '../fixtures.ts';

const byMethod = Map.groupBy(listExamples(), ({ method }) => method);

test.concurrent.for([...byMethod.keys()])(
  'every example of %s verifies, and the archive stays untouched',
  { timeout: 300_000 },
  async (method, { expect, onTestFinished }) => {
    const place = scratch();
    onTestFinished(place.remove);
    // Two methods run at once, so each takes one core.
    const { ended } = start(place, ['verify', method, '--json'], { LAMELLA_THREADS: '1' });
    const { status, stdout } = await ended;
    const checks = JSON.parse(stdout);
    expect(checks.filter(({ passed }) => !passed)).toEqual([]);
    expect([status, existsSync(place.archive)]).toEqual([0, false]);
    expect(new Set(checks.map(({ example }) => example))).toEqual(
      new Set(byMethod.get(method).map(({ name }) => name)),
    );
  },
);
