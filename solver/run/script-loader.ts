import { readFileSync, statSync } from 'node:fs';
import { registerHooks } from 'node:module';
import { dirname, extname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { transform } from 'sucrase';
import { InputError } from '../errors.ts';
import { decodeText, toSingleByteText } from '../formats/text.ts';
import { recordInput } from './inputs.ts';
import { outputs } from './outputs.ts';

const LIBRARY = new URL(`../index${extname(import.meta.url)}`, import.meta.url).href;

/** Loads the models ahead of the script, which may not have arrived yet. */
export const loadLibrary = (): Promise<unknown> => import(LIBRARY);

/** The text of the script and of the user's modules that it imports, by URL, in order of loading. */
export type Sources = Map<string, string>;

function findModule(specifier: string, importer: string): string {
  const path = resolve(dirname(importer), specifier);
  const found = [path, `${path}.ts`, path.replace(/\.js$/, '.ts'), `${path}.js`].find(
    (file) =>
      outputs.host.storedFiles?.has(file) || statSync(file, { throwIfNoEntry: false })?.isFile(),
  );
  if (found) return found;
  throw new InputError(`The script imports '${specifier}', but ${path} does not exist.`);
}

/**
 * Runs a script from its text, wherever it lies. `lamella` always means this library.
 * Types are stripped in a way that keeps the lines, so that errors point at the user's text.
 */
export async function runScript(path: string, text: string, sources: Sources): Promise<void> {
  const url = pathToFileURL(path).href;
  const userFiles = new Set([url]);
  registerHooks({
    resolve(specifier, context, next) {
      if (specifier === 'lamella') return { url: LIBRARY, shortCircuit: true };
      if (specifier === url) return { url, shortCircuit: true };
      const { parentURL = '' } = context;
      const isLocal =
        userFiles.has(parentURL) && (specifier.startsWith('.') || isAbsolute(specifier));
      if (!isLocal) return next(specifier, context);
      const found = pathToFileURL(findModule(specifier, fileURLToPath(parentURL))).href;
      if (/\.(m?[tj]s|json)$/.test(found)) userFiles.add(found);
      return { url: found, shortCircuit: true };
    },
    load(target, context, next) {
      if (!userFiles.has(target)) return next(target, context);
      let source = text;
      if (target !== url) {
        const file = fileURLToPath(target);
        const bytes = outputs.host.storedFiles?.get(file) ?? readFileSync(file);
        recordInput(file, bytes);
        source = decodeText(toSingleByteText(bytes));
        if (target.endsWith('.json')) return { format: 'json', source, shortCircuit: true };
      }
      sources.set(target, source);
      const { code } = transform(source, { transforms: ['typescript'], disableESTransforms: true });
      return { format: 'module', source: code, shortCircuit: true };
    },
  });
  await import(url);
}
