/** Measured data that lies over charts. It stays with a chart's title, so the next run shows it too. */
import { shallowReactive } from 'vue';
import { type MeasuredTable, readTable } from '../../main/api/shared/files.ts';
import type { Series } from '../../main/api/shared/post.ts';
import { chooseFiles } from '../shell/files.ts';
import { currentTheme } from '../shell/state.ts';

export interface Measured {
  name: string;
  table: MeasuredTable;
  /** The columns on the two axes, and the factors that bring them to the chart's units. */
  columns: [number, number];
  factors: [number, number];
}

export const measured = shallowReactive(new Map<string, Measured>());

export function measuredOn(title: string): { series: Series[] } | undefined {
  const own = measured.get(title);
  if (!own) return undefined;
  const [x, y] = own.columns.map((column, axis) =>
    own.table.columns[column].values.map((value) => value * own.factors[axis]),
  );
  return { series: [{ name: own.name, x, y, style: 'dots', colour: currentTheme().muted }] };
}

export async function chooseMeasured(title: string): Promise<void> {
  const [file] = await chooseFiles(['.csv', '.tsv', '.txt', '.dat']);
  if (!file) return;
  const table = readTable(new Uint8Array(await file.arrayBuffer()), file.name);
  if (table.columns.length < 2) throw new Error(`${file.name} needs two columns of numbers.`);
  measured.set(title, { name: file.name, table, columns: [0, 1], factors: [1, 1] });
}
