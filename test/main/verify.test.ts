/**
 * The quick cases of `lamella verify`. They share this process, since starting one and warming it
 * up takes longer than most of them. Examples import the built library, so this does too.
 */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { outputs } from '../../dist/solver/run/outputs.js';
import { parseSettings } from '../../main/cli/options.ts';
import { listExamples } from '../../main/runs/examples.ts';
import { childMessageSchema } from '../../main/runs/messages.ts';
import { lamella, scratch } from '../fixtures.ts';

const examples = listExamples();
const variantsOf = ({ tags }) =>
  tags.filter(({ name }) => name === 'verify').map(({ text }) => text);

test.each(examples.map((example) => [example.name, example]))('%s verifies', async (_, example) => {
  expect(variantsOf(example)).not.toEqual([]);
  for (const [k, variant] of variantsOf(example).entries()) {
    const settings = parseSettings(variant.split(/\s+/).filter(Boolean));
    const [checks, parameters] = [[], {}];
    const emit = (event) => {
      childMessageSchema.parse(event);
      if (event.type === 'check') checks.push({ variant, ...event });
      if (event.type === 'parameters') Object.assign(parameters, event.values);
    };
    outputs.connect({ emit, settings, records: true, folder: dirname(example.path) });
    // A module runs once for each address.
    await import(`${pathToFileURL(example.path)}?${k}`);
    expect(Object.keys(parameters)).toEqual(expect.arrayContaining(Object.keys(settings)));
    expect(checks).not.toEqual([]);
    expect(checks.filter(({ passed }) => !passed)).toEqual([]);
  }
});

test('the command takes methods and examples, and leaves the archive alone', async () => {
  const place = scratch();
  onTestFinished(place.remove);
  const { status, json } = await lamella(
    place,
    'verify',
    'laminate-cell',
    'envelope-rank-one',
    '--json',
  );
  const ofMethod = examples
    .filter(({ method }) => method === 'envelope-rank-one')
    .map(({ name }) => name);
  expect([...new Set(json.map(({ example }) => example))]).toEqual(['laminate-cell', ...ofMethod]);
  expect(json.filter(({ passed }) => !passed)).toEqual([]);
  expect([status, existsSync(place.archive)]).toEqual([0, false]);
});
