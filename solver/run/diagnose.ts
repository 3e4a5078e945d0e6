import { dirname, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { InputError, SolveError } from '../errors.ts';
import { FormulaError } from '../formula/formula-error.ts';
import type { RunError } from './protocol.ts';
import type { Sources } from './script-loader.ts';

/** The innermost frame of a stack that lies in the user's files. */
function userFrame(
  stack: string,
  sources: Sources,
): { url: string; line: number; isTop: boolean } | undefined {
  const rows = stack.split('\n');
  const top = rows.findIndex((row) => /^\s+at .*(file:|node:)/.test(row));
  for (const [index, row] of rows.entries()) {
    for (const url of sources.keys()) {
      const line = parseInt(row.split(`${url}:`)[1]);
      if (line > 0) return { url, line, isTop: index <= top || top < 0 };
    }
  }
  return undefined;
}

/** Finds a formula's faulty character in the script, nearest to the line that used the formula. */
function placeInFormula(
  { source, offset }: FormulaError,
  text: string,
  near: number,
): Partial<RunError> {
  const before = source.slice(0, offset).split('\n').at(-1) ?? '';
  const after = source.slice(offset).split('\n')[0];
  // Parts of the line may have been put in with ${…}, so shorter excerpts are tried too.
  const excerpts = [
    [before, after],
    ['', after],
    [before, after.slice(0, 3)],
  ];
  for (const [head, tail] of excerpts.filter((parts, k) => k === 0 || parts.join('').length > 5)) {
    const places = text.split('\n').flatMap((row, index) => {
      const start = (head + tail).trim() ? row.indexOf(head + tail) : -1;
      return start < 0 ? [] : [{ line: index + 1, column: start + head.length + 1 }];
    });
    if (places.length > 0)
      return places.reduce((a, b) => (Math.abs(b.line - near) < Math.abs(a.line - near) ? b : a));
  }
  return {};
}

/** Turns what a script threw into a message with its place. */
export async function diagnose(error: unknown, sources: Sources): Promise<RunError> {
  if (!(error instanceof Error)) return { message: `The script threw ${inspect(error)}.` };
  const [script] = sources.keys();
  const fileOf = (url: string): string | undefined =>
    url === script ? undefined : relative(dirname(fileURLToPath(script)), fileURLToPath(url));
  if (error instanceof SyntaxError) {
    const { findSyntaxError } = await import('./script-syntax.ts');
    for (const [url, text] of sources) {
      const found = findSyntaxError(text);
      if (found) return { ...found, file: fileOf(url) };
    }
  }
  const frame = userFrame(error.stack ?? '', sources);
  const isExplained = error instanceof InputError || error instanceof SolveError;
  return {
    message: isExplained ? error.message : `${error.name}: ${error.message}`,
    ...(frame && { file: fileOf(frame.url), line: frame.line }),
    ...(frame &&
      error instanceof FormulaError &&
      placeInFormula(error, sources.get(frame.url) ?? '', frame.line)),
    stack: isExplained || frame?.isTop ? undefined : error.stack?.slice(0, 4000),
  };
}
