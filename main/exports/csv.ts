import { chartRows } from '../../solver/post/chart.ts';
import { delimited } from '../../solver/post/delimited.ts';
import type { Archive } from '../archive/archive.ts';
import { runsTable } from '../archive/records.ts';
import { StoredRun } from './stored-run.ts';

/** The mark lets Excel see that the text is UTF-8. */
const toCsv = (rows: Parameters<typeof delimited>[0]): string => `\ufeff${delimited(rows)}`;

/** One row for each run; and for a single run, a file for each of its charts and tables. */
export function csvFiles(
  archive: Archive,
  ids: readonly number[],
  stem: string,
): [string, () => string][] {
  const { charts = [], tables = [] } =
    ids.length === 1 ? new StoredRun(archive, ids[0]).outputs : {};
  const parts = [
    ...[...charts].map(([title, chart]) => ({ title, rows: chartRows(chart) })),
    ...[...tables].map(([title, { columns, rows }]) => ({ title, rows: [columns, ...rows] })),
  ];
  const taken = new Set<string>();
  const fileFor = (title: string): string => {
    let name = title
      .replace(/[^\p{L}\d]+/gu, '-')
      .slice(0, 60)
      .toLowerCase();
    while (taken.has(name)) name += '-';
    taken.add(name);
    return `${stem}-${name}.csv`;
  };
  return [
    [`${stem}.csv`, () => toCsv(runsTable(ids.map((id) => archive.get(id))))],
    ...parts.map(({ title, rows }): [string, () => string] => [fileFor(title), () => toCsv(rows)]),
  ];
}
