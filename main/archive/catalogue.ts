import { randomUUID } from 'node:crypto';
import { InputError } from '../../solver/errors.ts';
import type { Archive } from './archive.ts';
import { type Connection, now } from './connection.ts';
import { isActive, type Labels, type RunSummary, type Sweep } from './records.ts';
import type { RunRow } from './rows.ts';
import { searchCondition } from './search.ts';

/** Finding, labelling, grouping and deleting the runs of an archive. */
export class Catalogue {
  private readonly archive: Archive;
  private readonly connection: Connection;

  constructor(archive: Archive) {
    this.archive = archive;
    this.connection = archive.connection;
  }

  /** The newest runs first. */
  list(search = '', limit = -1): RunSummary[] {
    const { sql, values } = searchCondition(search);
    return this.connection.database
      .prepare<unknown[], RunRow>(`SELECT * FROM runs WHERE ${sql} ORDER BY id DESC LIMIT ?`)
      .all(...values, limit)
      .map((row) => this.archive.summary(row));
  }

  /** The runs that are queued or running, in their order. */
  active(): RunSummary[] {
    return this.connection
      .sql<RunRow>(
        `SELECT * FROM runs WHERE status IN ('queued', 'running') AND deleted IS NULL ORDER BY id`,
      )
      .all()
      .map((row) => this.archive.summary(row))
      .filter(isActive);
  }

  /** How many runs are being solved on this machine, by any program. */
  solvingCount(): number {
    const count = `SELECT count(*) FROM runs WHERE status = 'running' AND job IS NULL`;
    return this.connection.sql<number>(count).pluck().get() ?? 0;
  }

  withUuid(uuid: string): number | undefined {
    return this.connection.sql<number>('SELECT id FROM runs WHERE uuid = ?').pluck().get(uuid);
  }

  /** What there is to filter by. */
  facets(): { methods: string[]; tags: string[]; deleted: number } {
    const column = <T>(query: string): T[] => this.connection.sql<T>(query).pluck().all();
    return {
      methods: column(`SELECT DISTINCT method FROM runs WHERE method != '' ORDER BY 1`),
      tags: column(
        `SELECT DISTINCT value FROM runs, json_each(tags) WHERE tags != '[]' AND deleted IS NULL ORDER BY 1`,
      ),
      deleted: column<number>(
        'SELECT count(*) FROM runs WHERE deleted IS NOT NULL AND owner IS NULL',
      )[0],
    };
  }

  label(run: number, labels: Partial<Labels>): void {
    const tags = labels.tags?.map((tag) => tag.replace(/[\s"]+/g, ' ').trim()).filter(Boolean);
    const given = Object.entries({ ...labels, tags: tags && [...new Set(tags)] }).filter(
      ([, value]) => value !== undefined,
    );
    this.archive.update(run, Object.fromEntries(given));
  }

  /** Puts runs in the bin, or takes them out of it. */
  setDeleted(runs: readonly number[], isDeleted: boolean): void {
    this.connection.write(() => {
      for (const run of runs) {
        if (isActive(this.archive.get(run)))
          throw new InputError(`Stop run ${run} before deleting it.`);
        this.archive.update(run, { deleted: isDeleted ? now() : undefined });
      }
    });
  }

  /** Empties the bin, and gives its space back to the disk. */
  reclaim(): { runs: number; bytes: number } {
    const { database } = this.connection;
    const size = (): number =>
      this.connection
        .sql<number>('SELECT page_count * page_size FROM pragma_page_count, pragma_page_size')
        .pluck()
        .get() ?? 0;
    const before = size();
    const doomed = this.connection
      .sql<number>('SELECT id FROM runs WHERE deleted IS NOT NULL AND owner IS NULL')
      .pluck()
      .all();
    // One at a time, so that this works on a disk that is nearly full.
    for (const run of doomed)
      this.connection.sql('DELETE FROM runs WHERE id = ? AND deleted IS NOT NULL').run(run);
    while (database.pragma('freelist_count', { simple: true }) !== 0)
      database.exec('PRAGMA incremental_vacuum(2000)');
    database.pragma('wal_checkpoint(TRUNCATE)');
    return { runs: doomed.length, bytes: Math.max(0, before - size()) };
  }

  /** Gives the number of a sweep, which is new unless the archive knows it. */
  addSweep(axes: readonly string[], uuid: string = randomUUID()): number {
    this.connection
      .sql(
        'INSERT INTO sweeps (uuid, axes) SELECT :uuid, :axes WHERE NOT EXISTS (SELECT 1 FROM sweeps WHERE uuid = :uuid)',
      )
      .run({ uuid, axes: JSON.stringify(axes) });
    return (
      this.connection.sql<number>('SELECT id FROM sweeps WHERE uuid = ?').pluck().get(uuid) ?? 0
    );
  }

  sweepHead(id: number): { uuid: string; axes: string[] } {
    const row = this.connection
      .sql<{ uuid: string; axes: string }>('SELECT * FROM sweeps WHERE id = ?')
      .get(id);
    if (!row) throw new InputError(`The archive has no sweep ${id}.`);
    return { uuid: row.uuid, axes: JSON.parse(row.axes) as string[] };
  }

  sweep(id: number): Sweep {
    return { id, axes: this.sweepHead(id).axes, runs: this.list(`sweep:${id}`).reverse() };
  }

  /** A PNG file, which is empty for a run without frames. */
  thumbnail(run: number): Uint8Array | undefined {
    return this.connection
      .sql<Uint8Array>('SELECT png FROM thumbnails WHERE run = ?')
      .pluck()
      .get(run);
  }

  setThumbnail(run: number, png: Uint8Array): void {
    this.connection
      .sql(
        'INSERT OR REPLACE INTO thumbnails SELECT id, ? FROM runs WHERE id = ? AND owner IS NULL',
      )
      .run(png, run);
  }
}
