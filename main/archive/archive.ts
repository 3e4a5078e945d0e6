import { randomUUID } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { InputError } from '../../solver/errors.ts';
import type { RunEvent } from '../../solver/run/events.ts';
import type { RunError } from '../../solver/run/protocol.ts';
import { VERSION } from '../installation.ts';
import { Catalogue } from './catalogue.ts';
import { Connection, now } from './connection.ts';
import { EventStore } from './events.ts';
import { JobStore } from './jobs.ts';
import { isOwnerAlive, Owner } from './owner.ts';
import {
  isActive,
  type NewRun,
  type RunRecord,
  type RunStatus,
  type RunSummary,
} from './records.ts';
import { type RunRow, summaryOf, wordsOf } from './rows.ts';
import { openDatabase } from './schema.ts';
import { fold } from './search.ts';
import { TabStore } from './tabs.ts';

const INTERRUPTION: RunError = {
  message: 'Lamella ended before this run did. Its finished steps are kept.',
};

/** What a run may be given when it is created, besides its script. */
export type Origins = Partial<
  Pick<RunSummary, 'uuid' | 'created' | 'version' | 'method' | 'sweep'>
>;

type Changes = Partial<Omit<RunSummary, 'id' | 'uuid' | 'title' | 'path' | 'created' | 'sweep'>>;

/** All runs, in one SQLite file. Several programs may have it open at once. */
export class Archive {
  readonly path: string;
  readonly connection: Connection;
  readonly events: EventStore;
  readonly catalogue: Catalogue;
  readonly jobs: JobStore;
  readonly tabs: TabStore;
  private owner?: Owner;
  /** The ends of runs that a full disk has kept from being written. */
  private readonly unwritten = new Map<number, { status: RunStatus; error?: RunError }>();

  /** An archive that is only read is not changed in any way. */
  constructor(path: string, options: { readOnly?: boolean } = {}) {
    const database = openDatabase(path, options.readOnly);
    this.path = database.memory ? path : realpathSync(path);
    this.connection = new Connection(database);
    this.events = new EventStore(this.connection);
    this.catalogue = new Catalogue(this);
    this.jobs = new JobStore(this.connection, this.path);
    this.tabs = new TabStore(database);
    if (!options.readOnly) this.markInterrupted();
  }

  /** Changes whenever another program has written to the archive. */
  get foreignChanges(): number {
    return this.connection.database.pragma('data_version', { simple: true }) as number;
  }

  /** Ends the runs whose program is gone, and says whether there were any. */
  markInterrupted(): boolean {
    const owners = this.connection
      .sql<string>('SELECT DISTINCT owner FROM runs WHERE owner IS NOT NULL')
      .pluck()
      .all();
    const gone = owners.filter(
      (owner) => owner !== this.owner?.id && !isOwnerAlive(this.path, owner),
    );
    return gone.filter((owner) => this.interrupt(owner)).length > 0;
  }

  create({ title, path, script, settings }: NewRun, origins: Origins = {}): number {
    const {
      uuid = randomUUID(),
      created = now(),
      version = VERSION,
      method = '',
      sweep = null,
    } = origins;
    const owner = this.ownerId();
    return this.connection.write(() => {
      const { lastInsertRowid } = this.connection
        .sql(
          `INSERT INTO runs (uuid, title, path, settings, version, status, owner, created, sweep)
         VALUES (?, ?, ?, ?, ?, 'queued', ?, ?, ?)`,
        )
        .run(uuid, title, path, JSON.stringify(settings), version, owner, created, sweep);
      const run = Number(lastInsertRowid);
      this.connection.sql('INSERT INTO scripts VALUES (?, ?, ?)').run(run, fold(script), script);
      this.update(run, { method, parameters: settings });
      return run;
    });
  }

  /** Makes this program the writer of a run, unless another is. */
  claim(run: number): boolean {
    return (
      this.connection
        .sql('UPDATE runs SET owner = ? WHERE id = ? AND owner IS NULL')
        .run(this.ownerId(), run).changes > 0
    );
  }

  /** Writes some entries of a run, and with them the text that it is found by. */
  update(run: number, changes: Changes): void {
    this.connection.write(() => {
      const next = { ...summaryOf(this.row(run)), ...changes };
      const json = (value: unknown): string | null =>
        value === undefined ? null : JSON.stringify(value);
      this.connection
        .sql(
          `UPDATE runs SET status = :status, method = :method, version = :version, progress = :progress,
           activity = :activity, name = :name, notes = :notes, revision = :revision, tags = :tags,
           starred = :starred, parameters = :parameters, results = :results, checks = :checks,
           error = :error, seconds = :seconds, deleted = :deleted, words = :words
         WHERE id = :id`,
        )
        .run({
          ...next,
          ...Object.fromEntries(
            (['tags', 'parameters', 'results', 'checks', 'error'] as const).map((key) => [
              key,
              json(next[key]),
            ]),
          ),
          starred: Number(next.starred),
          seconds: next.seconds ?? null,
          deleted: next.deleted ?? null,
          words: wordsOf(next),
        });
    });
  }

  append(run: number, event: RunEvent): void {
    if (event.type === 'progress')
      this.connection
        .sql('UPDATE runs SET progress = ?, activity = ? WHERE id = ?')
        .run(event.fraction, event.label, run);
    else this.events.append(run, event, () => this.summarize(run, event));
  }

  /** If the disk is full, this program still tells the run's end, and writes it when it can. */
  end(run: number, status: RunStatus, error?: RunError, seconds?: number): void {
    try {
      this.connection.write(() => {
        this.update(run, {
          status,
          error,
          ...(seconds !== undefined && { seconds: (this.row(run).seconds ?? 0) + seconds }),
        });
        this.connection.sql('UPDATE runs SET owner = NULL, job = NULL WHERE id = ?').run(run);
        this.connection.sql('DELETE FROM thumbnails WHERE run = ?').run(run);
        if (status === 'finished') this.events.dropEarlierCheckpoints(run);
      });
      this.unwritten.delete(run);
    } catch (thrown) {
      if (!isOutOfSpace(thrown)) throw thrown;
      this.unwritten.set(run, { status, error });
    }
  }

  /** Takes an unfinished run back to its last checkpoint, and makes it this program's. */
  reopen(run: number): void {
    this.writeEnds();
    this.connection.write(() => {
      const { status, revision, settings } = this.get(run);
      if (status === 'finished')
        throw new InputError(`Run ${run} has finished. There is nothing to resume.`);
      if (isActive({ status }) || !this.claim(run))
        throw new InputError(`Run ${run} is ${status}, and cannot be resumed.`);
      this.events.rewind(run);
      this.update(run, {
        status: 'queued',
        error: undefined,
        deleted: undefined,
        revision: revision + 1,
        parameters: settings,
        results: {},
        checks: [],
      });
      for (const type of ['parameters', 'result', 'check'] as const)
        for (const { event } of this.events.ofType(run, type)) this.summarize(run, event);
    });
  }

  has(run: number): boolean {
    return this.connection.sql('SELECT 1 FROM runs WHERE id = ?').get(run) !== undefined;
  }

  get(run: number): RunRecord {
    const row = this.row(run);
    const script =
      this.connection.sql<string>('SELECT text FROM scripts WHERE run = ?').pluck().get(run) ?? '';
    return {
      ...this.summary(row),
      script,
      settings: JSON.parse(row.settings) as NewRun['settings'],
    };
  }

  summary(row: RunRow): RunSummary {
    return { ...summaryOf(row), ...this.unwritten.get(row.id) };
  }

  close(): void {
    const { database } = this.connection;
    if (!database.open) return;
    this.writeEnds();
    if (this.owner) this.interrupt(this.owner.id);
    this.owner?.release();
    database.close();
  }

  private writeEnds(): void {
    for (const [run, { status, error }] of [...this.unwritten]) this.end(run, status, error);
  }

  private summarize(run: number, event: RunEvent): void {
    const own = (): RunSummary => summaryOf(this.row(run));
    if (event.type === 'parameters')
      this.update(run, { parameters: { ...own().parameters, ...event.values } });
    if (event.type === 'result')
      this.update(run, { results: { ...own().results, [event.name]: event.value } });
    if (event.type === 'method' && own().method === '') this.update(run, { method: event.name });
    if (event.type !== 'check') return;
    const { type: _, ...check } = event;
    this.update(run, { checks: [...own().checks, check] });
  }

  /** A run on a cluster only loses its writer, and one that was half imported goes. */
  private interrupt(owner: string): boolean {
    const { connection } = this;
    try {
      connection.write(() => {
        connection.sql('DELETE FROM runs WHERE owner = ? AND deleted IS NOT NULL').run(owner);
        connection
          .sql(`UPDATE runs SET status = 'interrupted', error = ? WHERE owner = ? AND job IS NULL`)
          .run(JSON.stringify(INTERRUPTION), owner);
        connection.sql('UPDATE runs SET owner = NULL WHERE owner = ?').run(owner);
      });
      return true;
    } catch (error) {
      if (!isOutOfSpace(error)) throw error;
      return false;
    }
  }

  private ownerId(): string {
    return (this.owner ??= new Owner(this.path)).id;
  }

  private row(run: number): RunRow {
    const row = this.connection.sql<RunRow>('SELECT * FROM runs WHERE id = ?').get(run);
    if (!row) throw new InputError(`The archive ${this.path} has no run ${run}.`);
    return row;
  }
}

const isOutOfSpace = (error: unknown): boolean =>
  /^SQLITE_(FULL|IOERR)/.test((error as { code?: string }).code ?? '');
