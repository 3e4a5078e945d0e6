import { listExamples } from '../runs/examples.ts';
import type { CommonOptions } from './options.ts';
import { answer, columns } from './printing.ts';

export function examples(options: CommonOptions): void {
  const rows = listExamples().map(({ name, title, method }) => ({ name, title, method }));
  answer(options, rows, () =>
    columns(rows.map(({ name, method, title }) => [name, method, title])),
  );
}
