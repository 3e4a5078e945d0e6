import { randomUUID } from 'node:crypto';
import { realpathSync } from 'node:fs';
import type { Database, Statement } from 'better-sqlite3';
import { InputError } from '../../solver/errors.ts';
import type { RunEvent } from '../../solver/run/events.ts';
import type { RunError } from '../../solver/run/protocol.ts';
import { VERSION } from '../installation.ts';
import { BlobStore } from './blobs.ts';
import { isOwnerAlive, Owner } from './owner.ts';
import type { NewRun, RunRecord, RunStatus, RunSummary, StoredEvent } from './records.ts';
import { openDatabase } from './schema.ts';
import { TabStore } from './tabs.ts';

interface RunRow extends Pick<
  RunRecord,
  'id' | 'status' | 'title' | 'path' | 'version' | 'created' | 'progress' | 'activity' | 'script'
> {
  settings: string;
  error: string | null;
  started: string | null;
  ended: string | null;
}

interface EventRow {
  id: number;
  data: string;
}

type EventOf<Type> = Extract<RunEvent, { type: Type }>;

const INTERRUPTION: RunError = {
  message: 'Lamella ended before this run did. Its finished steps are kept.',
};
const EVENTS_PER_PAGE = 5000;

/** Every word must occur in the run's texts or in its parameters and results, or be its id. */
const MATCHES_SEARCH = `NOT EXISTS (
  SELECT 1 FROM json_each(?) AS word
  WHERE ltrim(word.value, '#') != CAST(runs.id AS TEXT)
    AND NOT instr(fold(concat_ws(' ', title, runs.path, status, created, error, script)), word.value)
    AND NOT EXISTS (
      SELECT 1 FROM events WHERE run = runs.id AND events.type IN ('parameters', 'result')
        AND instr(fold(replace(data, '":', '=')), word.value)))`;

const now = (): string => new Date().toISOString();

/** All runs, in one SQLite file. Several programs may have it open at once. */
export class Archive {
  readonly path: string;
  readonly tabs: TabStore;
  private readonly database: Database;
  private readonly blobs: BlobStore;
  private readonly statements = new Map<string, Statement>();
  private owner?: Owner;

  constructor(path: string) {
    this.database = openDatabase(path);
    this.path = this.database.memory ? path : realpathSync(path);
    this.database.function('fold', { deterministic: true }, (text) => String(text).toLowerCase());
    this.blobs = new BlobStore(this.database);
    this.tabs = new TabStore(this.database);
    this.markInterrupted();
  }

  /** Changes whenever another program has written to the archive. */
  get foreignChanges(): number {
    return this.database.pragma('data_version', { simple: true }) as number;
  }

  /** Ends the runs whose program is gone, and says whether there were any. */
  markInterrupted(): boolean {
    const owners = this.sql<{ owner: string }>(
      'SELECT DISTINCT owner FROM runs WHERE owner IS NOT NULL',
    ).all();
    const gone = owners.filter(
      ({ owner }) => owner !== this.owner?.id && !isOwnerAlive(this.path, owner),
    );
    for (const { owner } of gone) this.interrupt(owner);
    return gone.length > 0;
  }

  create({ title, path, script, settings }: NewRun): number {
    this.owner ??= new Owner(this.path);
    const insert = this.sql(
      `INSERT INTO runs (uuid, title, path, script, settings, version, status, owner, created)
       VALUES (?, ?, ?, ?, ?, ?, 'queued', ?, ?)`,
    );
    return Number(
      insert.run(
        randomUUID(),
        title,
        path,
        script,
        JSON.stringify(settings),
        VERSION,
        this.owner.id,
        now(),
      ).lastInsertRowid,
    );
  }

  start(run: number): void {
    this.sql(`UPDATE runs SET status = 'running', started = ? WHERE id = ?`).run(now(), run);
  }

  /** Commits an event whole, with its arrays. */
  append(run: number, event: RunEvent): void {
    if (event.type === 'progress') {
      this.sql('UPDATE runs SET progress = ?, activity = ? WHERE id = ?').run(
        event.fraction,
        event.label,
        run,
      );
      return;
    }
    this.write(() => {
      if (event.type === 'checkpoint') {
        this.sql(
          `DELETE FROM events WHERE run = ? AND type = 'checkpoint' AND data ->> 'solve' = ?`,
        ).run(run, event.solve);
      }
      const { json, hashes } = this.blobs.encode(event);
      const { lastInsertRowid } = this.sql(
        'INSERT INTO events (run, type, data) VALUES (?, ?, ?)',
      ).run(run, event.type, json);
      for (const hash of hashes)
        this.sql('INSERT INTO event_blobs VALUES (?, ?)').run(lastInsertRowid, hash);
    });
  }

  end(run: number, status: RunStatus, error?: RunError): void {
    this.write(() => {
      this.sql('UPDATE runs SET status = ?, error = ?, ended = ?, owner = NULL WHERE id = ?').run(
        status,
        error ? JSON.stringify(error) : null,
        now(),
        run,
      );
      if (status === 'finished')
        this.sql(`DELETE FROM events WHERE run = ? AND type = 'checkpoint'`).run(run);
    });
  }

  remove(run: number): void {
    if (['queued', 'running'].includes(this.get(run).status))
      throw new InputError(`Stop run ${run} before deleting it.`);
    this.sql('DELETE FROM runs WHERE id = ?').run(run);
    this.database.exec('PRAGMA incremental_vacuum');
  }

  /** The newest runs first. */
  list(search = '', limit = -1): RunSummary[] {
    const words = JSON.stringify(search.toLowerCase().split(/\s+/).filter(Boolean));
    const query = this.sql<RunRow>(
      `SELECT * FROM runs WHERE ${MATCHES_SEARCH} ORDER BY id DESC LIMIT ?`,
    );
    return query.all(words, limit).map((row) => this.summarize(row));
  }

  /** The runs that are queued or running, in their order. */
  active(): RunSummary[] {
    return this.sql<RunRow>('SELECT * FROM runs WHERE owner IS NOT NULL ORDER BY id')
      .all()
      .map((row) => this.summarize(row));
  }

  has(run: number): boolean {
    return this.sql('SELECT 1 FROM runs WHERE id = ?').get(run) !== undefined;
  }

  get(run: number): RunRecord {
    const row = this.sql<RunRow>('SELECT * FROM runs WHERE id = ?').get(run);
    if (!row) throw new InputError(`The archive ${this.path} has no run ${run}.`);
    return {
      ...this.summarize(row),
      script: row.script,
      settings: JSON.parse(row.settings) as NewRun['settings'],
    };
  }

  /** The next events after a given one, with their arrays left empty. */
  events(run: number, after = 0): StoredEvent[] {
    return this.sql<EventRow>(
      'SELECT id, data FROM events WHERE run = ? AND id > ? ORDER BY id LIMIT ?',
    )
      .all(run, after, EVENTS_PER_PAGE)
      .map(({ id, data }) => ({ id, event: this.blobs.decode(data, false) as RunEvent }));
  }

  /** One event with its arrays. */
  event(id: number): RunEvent {
    const row = this.sql<EventRow>('SELECT data FROM events WHERE id = ?').get(id);
    if (!row) throw new InputError('This part of the run is no longer in the archive.');
    return this.blobs.decode(row.data, true) as RunEvent;
  }

  eventsOfType<Type extends RunEvent['type']>(run: number, type: Type): EventOf<Type>[] {
    return this.sql<EventRow>('SELECT data FROM events WHERE run = ? AND type = ? ORDER BY id')
      .all(run, type)
      .map(({ data }) => this.blobs.decode(data, true) as EventOf<Type>);
  }

  close(): void {
    if (!this.database.open) return;
    if (this.owner) this.interrupt(this.owner.id);
    this.owner?.release();
    this.database.close();
  }

  private interrupt(owner: string): void {
    this.sql(`UPDATE runs SET status = 'interrupted', error = ?, owner = NULL WHERE owner = ?`).run(
      JSON.stringify(INTERRUPTION),
      owner,
    );
  }

  private summarize(row: RunRow): RunSummary {
    const { id, status, title, path, version, created, progress, activity, started, ended } = row;
    const parameters = this.eventsOfType(id, 'parameters').flatMap(({ values }) =>
      Object.entries(values),
    );
    return {
      id,
      status,
      title,
      path,
      version,
      created,
      progress,
      activity,
      seconds: started && ended ? (Date.parse(ended) - Date.parse(started)) / 1000 : undefined,
      parameters: {
        ...(JSON.parse(row.settings) as NewRun['settings']),
        ...Object.fromEntries(parameters),
      },
      results: Object.fromEntries(
        this.eventsOfType(id, 'result').map(({ name, value }) => [name, value]),
      ),
      checks: this.eventsOfType(id, 'check').map(({ type: _, ...check }) => check),
      error: row.error ? (JSON.parse(row.error) as RunError) : undefined,
    };
  }

  private write(work: () => void): void {
    this.database.transaction(work).immediate();
  }

  private sql<Row = unknown>(text: string): Statement<unknown[], Row> {
    if (!this.statements.has(text)) this.statements.set(text, this.database.prepare(text));
    return this.statements.get(text) as Statement<unknown[], Row>;
  }
}
