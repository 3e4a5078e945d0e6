import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError, listNames } from '../../solver/errors.ts';
import type { InputFile } from '../../solver/run/events.ts';
import { EXAMPLES_FOLDER } from '../installation.ts';
import { readHeader, type ScriptHeader } from './script-header.ts';

export interface Example extends ScriptHeader {
  name: string;
  method: string;
  path: string;
  text: string;
}

/** The scripts under `resources/examples`, each named like its file. */
export function listExamples(): Example[] {
  const files = readdirSync(EXAMPLES_FOLDER, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.ts'),
  );
  return files.sort().map((file) => {
    const path = join(EXAMPLES_FOLDER, file);
    const text = readFileSync(path, 'utf8');
    const header = readHeader(text);
    const method = header.tags.find(({ name }) => name === 'method')?.text ?? '';
    return { ...header, name: basename(file, '.ts'), method, path, text };
  });
}

export function findExample(name: string): Example {
  const examples = listExamples();
  const example = examples.find((candidate) => candidate.name === name);
  if (example) return example;
  const names = examples.map((example) => example.name);
  throw new InputError(
    `There is no script or example '${name}'. The examples are ${listNames(names, Infinity)}.`,
  );
}

/** The files beside an example that its text names. */
export function exampleFiles({ path, text }: Example): InputFile[] {
  return readdirSync(dirname(path))
    .filter((name) => text.includes(`'${name}'`))
    .map((name) => ({ path: name, bytes: readFileSync(join(dirname(path), name)) }));
}
