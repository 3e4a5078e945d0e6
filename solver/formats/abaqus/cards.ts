import { posix } from 'node:path';
import { InputError, messageOf } from '../../errors.ts';
import type { ReadFile } from '../mesh-file.ts';
import { parseNumber, textOf } from '../text.ts';

export interface Line {
  readonly file: string;
  readonly number: number;
  readonly text: string;
}

/** A keyword with its parameters and data lines. Keyword and parameter names are in capitals. */
export interface Card {
  readonly keyword: string;
  readonly parameters: ReadonlyMap<string, string>;
  readonly line: Line;
  readonly data: Line[];
}

const MOST_INCLUDES = 1000;

export const errorAt = ({ file, number }: Line, problem: string): InputError =>
  new InputError(`${file}, line ${number}: ${problem}.`);

/** Splits at commas outside quotes. A comma at the end adds no field. */
export function fieldsOf(text: string): string[] {
  const parts = text.includes('"')
    ? (`${text},`.match(/(?:"[^"]*"|[^,])*,/g) ?? []).map((part) => part.slice(0, -1))
    : text.split(',');
  const fields = parts.map((part) => part.trim());
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

export const unquoted = (text: string): string => text.replaceAll('"', '');

/** An empty field counts as 0. */
export function numbersOf(line: Line): number[] {
  return fieldsOf(line.text).map((field) => {
    const value = field === '' ? 0 : parseNumber(field);
    if (Number.isFinite(value)) return value;
    throw errorAt(line, `expected a number, but found '${field.slice(0, 40)}'`);
  });
}

function toCard(line: Line, text: string): Card {
  const [keyword = '', ...rest] = fieldsOf(text.slice(1));
  const parameters = rest.map((field): [string, string] => {
    const [name, ...value] = field.split('=');
    return [name.replace(/\s/g, '').toUpperCase(), unquoted(value.join('=').trim())];
  });
  return {
    keyword: keyword.replace(/\s/g, '').toUpperCase(),
    parameters: new Map(parameters),
    line,
    data: [],
  };
}

/** Reads the cards of a file and of all that it includes, wherever they are included. */
export function readCards(bytes: Uint8Array, fileName: string, readFile: ReadFile): Card[] {
  const cards: Card[] = [];
  let includes = 0;

  const include = (from: Card, chain: readonly string[]): void => {
    const given = from.parameters.get('INPUT')?.replaceAll('\\', '/');
    if (!given) throw errorAt(from.line, '*INCLUDE needs INPUT=');
    if (++includes > MOST_INCLUDES)
      throw errorAt(from.line, `more than ${MOST_INCLUDES} files are included`);
    // Abaqus counts from the main file's folder, but many tools from the including file's.
    const beside = posix.isAbsolute(given)
      ? given
      : posix.join(posix.dirname(chain[chain.length - 1]), given);
    let problem: unknown;
    for (const path of new Set([posix.normalize(given), beside])) {
      if (chain.includes(path))
        throw errorAt(from.line, `the includes form a cycle: ${[...chain, path].join(' → ')}`);
      let content: Uint8Array;
      try {
        content = readFile(path);
      } catch (error) {
        problem ??= error;
        continue;
      }
      return read(content, path, [...chain, path]);
    }
    throw errorAt(from.line, messageOf(problem).replace(/\.$/, ''));
  };

  const read = (content: Uint8Array, file: string, chain: readonly string[]): void => {
    const rows = textOf(content).split(/\r\n?|\n/);
    for (let k = 0; k < rows.length; k++) {
      const line = { file, number: k + 1, text: rows[k].trim() };
      if (line.text === '' || line.text === '\x1a' || line.text.startsWith('**')) continue;
      if (!line.text.startsWith('*')) {
        cards.at(-1)?.data.push(line);
        continue;
      }
      let { text } = line;
      while (
        text.endsWith(',') &&
        /^\s*(?:[a-z][^,]*=|generate\b|internal\b|unsorted\b)/i.test(rows[k + 1] ?? '')
      )
        text += rows[++k].trim();
      const card = toCard(line, text);
      if (card.keyword !== 'INCLUDE') cards.push(card);
      if (
        card.keyword === 'INCLUDE' ||
        (card.parameters.has('INPUT') && ['NODE', 'ELEMENT'].includes(card.keyword))
      )
        include(card, chain);
    }
  };

  read(bytes, fileName, [posix.basename(fileName.replaceAll('\\', '/'))]);
  return cards;
}
