/** Runs on their way from one archive to another. */
import { randomUUID } from 'node:crypto';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { describeFileError, InputError, messageOf } from '../../solver/errors.ts';
import {
  childMessageSchema,
  describeIssue,
  errorSchema,
  settingsSchema,
} from '../runs/messages.ts';
import { Archive } from './archive.ts';
import { now } from './connection.ts';
import { isActive, type RunRecord, STATUSES } from './records.ts';

const text = z.string();

/** Anyone may have written the other archive, so what comes from it is checked like a script's output. */
const recordSchema = z.object({
  uuid: text,
  title: text,
  path: text,
  script: text,
  method: text,
  version: text,
  name: text,
  notes: text,
  activity: text,
  created: z.iso.datetime(),
  settings: settingsSchema,
  status: z.enum(STATUSES),
  tags: z.array(text),
  starred: z.boolean(),
  progress: z.number(),
  seconds: z.number().optional(),
  error: errorSchema.optional(),
});

function checked<T>(schema: z.ZodType<T>, value: unknown, from: Archive): T {
  const { data, error } = schema.safeParse(value);
  if (error) throw new InputError(`${from.path} is damaged, at ${describeIssue(error)}.`);
  return data;
}

/** Replaces the events of a run that this program has claimed by those of a run elsewhere. */
export function copyEvents(from: Archive, source: number, to: Archive, target: number): void {
  const { revision, settings } = to.get(target);
  to.connection.write(() => {
    to.connection.sql('DELETE FROM events WHERE run = ?').run(target);
    to.update(target, { revision: revision + 1, parameters: settings, results: {}, checks: [] });
  });
  for (const { id } of from.events.all(source)) {
    const event = checked(childMessageSchema, from.events.load(id), from);
    if (event.type !== 'end' && event.type !== 'fetch') to.append(target, event);
  }
}

/** Until it is whole, the copy counts as deleted, so a crash leaves nothing half done. */
export function copyRun(from: Archive, source: RunRecord, to: Archive): number {
  const record = checked(recordSchema, source, from);
  const head =
    source.sweep === undefined
      ? undefined
      : checked(
          z.object({ uuid: text, axes: z.array(text) }),
          from.catalogue.sweepHead(source.sweep),
          from,
        );
  const target = to.connection.write(() => {
    const run = to.create(record, {
      ...record,
      sweep: head && to.catalogue.addSweep(head.axes, head.uuid),
    });
    to.update(run, { deleted: now() });
    return run;
  });
  try {
    copyEvents(from, source.id, to, target);
  } catch (error) {
    to.connection.sql('DELETE FROM runs WHERE id = ?').run(target);
    throw error;
  }
  const { name, notes, tags, starred, progress, activity, status, error, seconds } = record;
  to.connection.write(() => {
    to.update(target, { name, notes, tags, starred, progress, activity, deleted: undefined });
    to.end(target, isActive(record) ? 'interrupted' : status, error, seconds);
  });
  return target;
}

/** Writes runs as a small archive of their own. The file appears whole or not at all. */
export function exportRuns(from: Archive, runs: readonly number[], path: string): void {
  const records = runs.map((run) => from.get(run));
  const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    const to = new Archive(temporary);
    try {
      for (const record of records) copyRun(from, record, to);
      to.connection.database.pragma('journal_mode = DELETE');
    } finally {
      to.close();
    }
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

export function reading<T>(path: string, read: (archive: Archive) => T): T {
  if (!existsSync(path)) throw new InputError(describeFileError(path, { code: 'ENOENT' }));
  const archive = new Archive(path, { readOnly: true });
  try {
    return read(archive);
  } catch (error) {
    const isDamage =
      [SyntaxError, RangeError, TypeError].some((kind) => error instanceof kind) ||
      /^SQLITE_(ERROR|CORRUPT)/.test((error as { code?: string }).code ?? '');
    throw isDamage ? new InputError(`${path} is damaged: ${messageOf(error)}.`) : error;
  } finally {
    archive.close();
  }
}

export interface Imported {
  id: number;
  title: string;
  /** False for a run that the archive had already. It keeps its labels. */
  isNew: boolean;
}

/** A known run is taken over only if it has finished since. */
export function importRuns(path: string, to: Archive): Imported[] {
  return reading(path, (from) =>
    from.catalogue
      .list()
      .reverse()
      .map(({ id: source, uuid, title, status }) => {
        const id = to.catalogue.withUuid(uuid);
        if (id === undefined)
          return { id: copyRun(from, from.get(source), to), title, isNew: true };
        const own = to.get(id);
        if (isActive(own)) return { id, title, isNew: false };
        const isAhead = status === 'finished' && own.status !== 'finished';
        to.connection.write(() => {
          to.update(id, { deleted: undefined });
          if (!isAhead) return;
          copyEvents(from, source, to, id);
          to.end(id, status);
        });
        return { id, title, isNew: isAhead };
      }),
  );
}
