/** Between the table `runs` and the records that the archive gives out. */
import type { RunError } from '../../solver/run/protocol.ts';
import type { RunSummary } from './records.ts';
import { fold } from './search.ts';

type Plain =
  | 'id'
  | 'uuid'
  | 'status'
  | 'title'
  | 'method'
  | 'path'
  | 'version'
  | 'created'
  | 'progress'
  | 'activity'
  | 'name'
  | 'notes'
  | 'revision';

export interface RunRow
  extends
    Pick<RunSummary, Plain>,
    Record<'settings' | 'parameters' | 'results' | 'checks' | 'tags', string> {
  starred: number;
  seconds: number | null;
  sweep: number | null;
  error: string | null;
  deleted: string | null;
}

export function summaryOf(row: RunRow): RunSummary {
  const {
    id,
    uuid,
    status,
    title,
    method,
    path,
    version,
    created,
    progress,
    activity,
    name,
    notes,
    revision,
  } = row;
  const checks = JSON.parse(row.checks) as RunSummary['checks'];
  return {
    id,
    status,
    title,
    name,
    method,
    path,
    version,
    created,
    seconds: row.seconds ?? undefined,
    progress,
    activity,
    parameters: JSON.parse(row.parameters) as RunSummary['parameters'],
    results: JSON.parse(row.results) as RunSummary['results'],
    // JSON has no NaN.
    checks: checks.map((check) => ({ ...check, value: check.value ?? NaN })),
    error: row.error ? (JSON.parse(row.error) as RunError) : undefined,
    notes,
    tags: JSON.parse(row.tags) as string[],
    starred: row.starred !== 0,
    sweep: row.sweep ?? undefined,
    deleted: row.deleted ?? undefined,
    uuid,
    revision,
  };
}

/** The text that a search looks through, besides the script. */
export function wordsOf({
  title,
  name,
  notes,
  method,
  path,
  created,
  error,
  tags,
  parameters,
  results,
}: RunSummary): string {
  const values = Object.entries({ ...parameters, ...results }).map((entry) => entry.join(' '));
  const day = new Date(created).toLocaleDateString('sv');
  const texts = [title, name, notes, method, path, day, error?.message, ...values]
    .join(' ')
    .replace(/\s+/g, ' ');
  return fold([texts, ...tags.map((tag) => `tag:${tag}`), ''].join('\n'));
}
