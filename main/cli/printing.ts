import { basename } from 'node:path';
import { brief } from '../../solver/errors.ts';
import type { Check } from '../../solver/run/events.ts';
import type { RunRecord, RunSummary } from '../archive/records.ts';

/** Users' text must not steer the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '');

export const printError = (text: string): void => void process.stderr.write(`${printable(text)}\n`);

/** Prints a command's answer: one JSON value, or else text for a reader. */
export function answer(options: { json?: boolean }, value: unknown, text: () => string): void {
  process.stdout.write(`${options.json ? JSON.stringify(value, null, 2) : printable(text())}\n`);
}

export function columns(rows: readonly (readonly unknown[])[], indent = ''): string {
  const cells = rows.map((row) => row.map(String));
  const widths = cells.reduce<number[]>(
    (most, row) => row.map((cell, k) => Math.max(cell.length, most[k] ?? 0)),
    [],
  );
  return cells
    .map(
      (row) =>
        indent +
        row
          .map((cell, k) => cell.padEnd(widths[k]))
          .join('  ')
          .trimEnd(),
    )
    .join('\n');
}

export const precise = (value: number): number => Number(value.toPrecision(10));

export function checkCells({
  name,
  value,
  reference,
  tolerance,
  absolute,
  passed,
  source,
}: Check): string[] {
  const error = Math.abs(value - reference) / (absolute ? 1 : Math.abs(reference));
  const agreement = `off by ${error.toExponential(1)}, allowed ${tolerance.toExponential(1)}`;
  return [
    passed ? 'pass' : 'FAIL',
    name,
    `${precise(value)} against ${precise(reference)}`,
    agreement,
    source,
  ];
}

export function describeFailure({ error, path, script }: RunRecord): string {
  if (!error) return '';
  const { message, file, line, column } = error;
  if (line === undefined) return message;
  const place = [file ?? basename(path), line, column]
    .filter((part) => part !== undefined)
    .join(':');
  const quote =
    file || column
      ? undefined
      : script
          .split('\n')
          .at(line - 1)
          ?.trim()
          .slice(0, 200);
  return `${place}: ${message}${quote ? `\n  ${line} | ${quote}` : ''}`;
}

function describeRun(run: RunSummary): string {
  const section = (title: string, rows: unknown[][]): string[] =>
    rows.length > 0 ? [title, columns(rows, '  ')] : [];
  return [
    `Run ${run.id}, ${run.name || run.title}: ${run.status}${run.seconds === undefined ? '' : ` after ${brief(run.seconds)} s`}`,
    ...[run.tags.length > 0 && `Tags: ${run.tags.join(', ')}`, run.notes].filter(Boolean),
    ...section('Parameters', Object.entries(run.parameters)),
    ...section(
      'Results',
      Object.entries(run.results).map(([name, value]) => [name, precise(value)]),
    ),
    ...section('Checks', run.checks.map(checkCells)),
  ].join('\n');
}

export const withoutScript = ({
  script: _script,
  settings: _settings,
  ...summary
}: RunRecord): RunSummary => summary;

export function printRun(record: RunRecord, options: { json?: boolean }): void {
  answer(options, withoutScript(record), () => describeRun(record));
  if (record.error) printError(describeFailure(record));
}
