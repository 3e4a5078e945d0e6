/**
 * Users' scripts and programs rely on what these snapshots list. Lines may be added, with
 * `npx vitest run test/api -u`. A line that goes or changes is a promise broken, unless all that
 * worked before still does.
 */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { INPUTS } from '../../main/api/contract.ts';
import { program } from '../../main/cli/commands.ts';
import { listExamples } from '../../main/runs/examples.ts';
import { readParameters } from '../../solver/run/script-syntax.ts';
import { ROOT } from '../fixtures.ts';
import { commandLines, libraryLines, routeLines } from './surface.ts';

const exampleLine = ({ name, method, text }) =>
  `${name} (${method}): ${readParameters(text)
    .parameters.map((own) => own.name)
    .join(', ')}`.trim();

test.each([
  ['library', () => libraryLines(join(ROOT, 'dist/solver/index.d.ts'))],
  ['commands', () => commandLines(program)],
  ['routes', () => routeLines(INPUTS)],
  ['examples', () => listExamples().map(exampleLine)],
])('the public surface is as %s.txt lists it', (name, lines) =>
  expect(`${lines().join('\n')}\n`).toMatchFileSnapshot(`${name}.txt`),
);
