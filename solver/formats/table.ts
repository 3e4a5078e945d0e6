/** Reads measured data from CSV and its kin, as instruments and spreadsheets save them. */
import Papa from 'papaparse';
import { InputError } from '../errors.ts';
import { parseNumber, textOf } from './text.ts';

export interface MeasuredTable {
  /** The columns that hold numbers. A cell without one is NaN. */
  columns: { name: string; unit: string; values: number[] }[];
  /** What was left out, or had to be assumed. */
  notes: string[];
}

export type DecimalMark = '.' | ',';

const MISSING = /^(|-+|nan|n\/?a|#n\/a|null|none|\?)$/i;
const NUMBER_LIKE = /^[+-]?(\d[\d.,]*|[.,]\d+)([ed][+-]?\d+)?$/i;

/** With plain digits and a leading minus; without a per cent sign, or spaces and apostrophes between digits. */
const plain = (cell: string): string =>
  cell
    .normalize('NFKC')
    .trim()
    .replace(/[−–]/g, '-')
    .replace(/^\(([\d.,]+)\)$|^([\d.,]+)-$/, '-$1$2')
    .replace(/(?<=\d)[\s'’](?=\d{3}\b)/g, '')
    .replace(/^'|\s*%$/g, '');

function valueOf(cell: string, mark: DecimalMark): number {
  const grouping =
    mark === '.' ? /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.|$)/ : /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,|$)/;
  const ungrouped = grouping.test(cell) ? cell.replaceAll(mark === '.' ? ',' : '.', '') : cell;
  return mark === ',' && ungrouped.includes('.') ? NaN : parseNumber(ungrouped.replace(mark, '.'));
}

const numbersIn = (row: readonly string[]): number =>
  row.filter((cell) => NUMBER_LIKE.test(plain(cell))).length;

/** The separator under which most rows hold several numbers. A comma must beat the others, as it may be decimal. */
function split(text: string): { rows: string[][]; separator: string } {
  const parse = (source: string, separator: string): string[][] =>
    separator === ' '
      ? source
          .split('\n')
          .map((line) => (line.match(/"[^"]*"|\S+/g) ?? []).map((cell) => cell.replaceAll('"', '')))
      : Papa.parse<string[]>(source, { delimiter: separator, newline: '\n' }).data;
  const sample = text.slice(0, 200_000);
  const scores = ['\t', ';', '|', ' ', ','].map((separator) => {
    const rows = parse(sample, separator);
    // Spaces split the words of any file, so they count only where a row is all numbers.
    const isData = (row: string[]): boolean =>
      numbersIn(row) >= (separator === ' ' ? Math.max(2, row.length) : 2) &&
      !(separator === ' ' && row[0].endsWith(','));
    return { separator, score: rows.filter(isData).length };
  });
  const { separator } = scores.reduce((best, own) => (own.score > best.score ? own : best));
  return { rows: parse(text, separator), separator };
}

/** The mark under which more cells are numbers. `1,234` fits both, and is then noted. */
function decimalMark(cells: readonly string[], separator: string, notes: string[]): DecimalMark {
  const [points, commas] = (['.', ','] as const).map(
    (mark) => cells.filter((cell) => Number.isFinite(valueOf(cell, mark))).length,
  );
  if (points !== commas) return points > commas ? '.' : ',';
  const doubtful = cells.find((cell) => /[.,]/.test(cell));
  const mark = doubtful?.includes(',') && separator !== ',' ? ',' : '.';
  if (doubtful && (doubtful.includes(',') || separator === ';'))
    notes.push(`'${doubtful}' is read as ${valueOf(doubtful, mark)}.`);
  return mark;
}

export function readTable(
  bytes: Uint8Array,
  fileName: string,
  decimal?: DecimalMark,
): MeasuredTable {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3)
    throw new InputError(`${fileName} is a workbook. Save it as CSV.`);
  const text = textOf(bytes)
    .replace(/\r{0,2}\n|\r/g, '\n')
    .replaceAll('\x1a', '');
  const { rows: cells, separator } = split(text);
  const rows = cells
    .map((own, k) => ({ cells: own.map((cell) => cell.trim()), line: k + 1 }))
    .filter((row) => row.cells.some(Boolean));
  // The data is the longest run of rows with numbers. Rows of a title block may hold some too.
  const isData = rows.map(
    ({ cells: own }) =>
      numbersIn(own) >= 2 ||
      (numbersIn(own) === 1 &&
        own.length > 1 &&
        own.every((cell) => MISSING.test(cell) || NUMBER_LIKE.test(plain(cell)))),
  );
  let [first, length] = [0, 0];
  for (let start = 0, k = 0; k < rows.length; k++) {
    if (!isData[k]) start = k + 1;
    else if (k + 1 - start > length) [first, length] = [start, k + 1 - start];
  }
  if (length === 0) throw new InputError(`${fileName} has no rows with at least two numbers.`);
  const width = rows[first].cells.findLastIndex(Boolean) + 1;
  // A row with a word in it may break the data, but one without any number starts it.
  while (
    first > 0 &&
    (isData[first - 1] || (first > 1 && isData[first - 2] && numbersIn(rows[first - 1].cells) > 0))
  )
    first--;
  const data = rows.slice(first).filter((_, k) => isData[first + k]);
  const notes: string[] = [];
  const others = rows
    .slice(first)
    .filter((_, k) => !isData[first + k])
    .map(({ line }) => line);
  if (others.length > 0)
    notes.push(
      `Lines without two numbers are left out: ${others.slice(0, 10).join(', ')}${others.length > 10 ? ' and more' : ''}.`,
    );

  const texts = data.map((row) => row.cells.map(plain));
  const mark =
    decimal ??
    decimalMark(
      texts.flat().filter((cell) => NUMBER_LIKE.test(cell)),
      separator,
      notes,
    );
  const heads = rows
    .slice(Math.max(0, first - 2), first)
    .map((row) => row.cells.map((cell) => cell.replace(/^#\s*/, '')));
  const [above, last = []] = heads.length === 2 ? heads : [undefined, heads[0]];
  const filled = (row: string[]): number => row.filter(Boolean).length;
  const hasUnits =
    above !== undefined &&
    filled(above) >= Math.max(2, filled(last), width - 1) &&
    numbersIn(above) === 0;
  const columnCount = texts.reduce((most, { length: own }) => Math.max(most, own), 0);
  const named = hasUnits ? above : last;
  if (
    separator === ',' &&
    filled(named) >= 2 &&
    columnCount > named.length &&
    texts.some((row) => row.slice(named.length).some(Boolean))
  )
    throw new InputError(
      `${fileName}, line ${data[texts.findIndex((row) => row.length > named.length)].line}: there are more cells than headings. Commas cannot both separate cells and mark decimals.`,
    );
  const columns = Array.from({ length: columnCount }, (_, k) => {
    const heading = (filled(named) >= 2 && named[k]) || `column ${k + 1}`;
    const [, name = heading, own = ''] = /^(.+?)\s*[([（]([^)\]）]*)[)\]）]$/.exec(heading) ?? [];
    const unit = hasUnits ? (last[k] ?? '').replace(/^[([](.*)[)\]]$/, '$1') : own;
    const values = texts.map((row) => valueOf(row[k] ?? '', mark));
    const bad = values.findIndex(
      (value, row) => !Number.isFinite(value) && !MISSING.test(texts[row][k] ?? ''),
    );
    const isNumeric = values.filter(Number.isFinite).length > 0;
    if (bad >= 0)
      notes.push(
        isNumeric
          ? `Line ${data[bad].line}: '${data[bad].cells[k].slice(0, 40)}' is no number.`
          : `'${name}' holds no numbers.`,
      );
    return isNumeric ? [{ name, unit, values }] : [];
  });
  return { columns: columns.flat(), notes };
}
