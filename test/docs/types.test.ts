import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT, scratch } from '../fixtures.ts';
import { PAGES } from './pages.ts';

test("the manual's whole scripts meet the types that are shipped, and those are sound", () => {
  const { folder, remove } = scratch();
  onTestFinished(remove);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules', 'lamella'), 'junction');
  const files = PAGES.flatMap(({ path, scripts }) =>
    scripts.flatMap((text, k) => {
      if (!/^import /m.test(text)) return [];
      const name = `${path.replaceAll('/', '-')}-${k + 1}.mts`;
      writeFileSync(join(folder, name), text);
      return name;
    }),
  );
  expect(files.length).toBeGreaterThan(0);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags = '--noEmit --strict --skipDefaultLibCheck --module nodenext --target es2022';
  const { status, stdout } = spawnSync(process.execPath, [tsc, ...flags.split(' '), ...files], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
