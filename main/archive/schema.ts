import { existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { InputError, messageOf } from '../../solver/errors.ts';

/** 'LAML', which marks the file as an archive. */
const APPLICATION_ID = 0x4c414d4c;

/** Up to this many bytes, all of the file is checked on opening. Beyond, only its list of runs. */
const LARGEST_CHECKED = 32 * 2 ** 20;

/** Migration k takes the format from version k to k + 1. A released one never changes. */
const MIGRATIONS = [
  `CREATE TABLE sweeps (id INTEGER PRIMARY KEY, uuid TEXT NOT NULL UNIQUE, axes TEXT NOT NULL);
   CREATE TABLE jobs (
     id INTEGER PRIMARY KEY,
     uuid TEXT NOT NULL UNIQUE,
     slurm_id TEXT NOT NULL,
     cluster TEXT NOT NULL
   );
   CREATE TABLE runs (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     uuid TEXT NOT NULL UNIQUE,
     status TEXT NOT NULL
       CHECK (status IN ('queued', 'running', 'finished', 'stopped', 'failed', 'interrupted')),
     title TEXT NOT NULL,
     method TEXT NOT NULL DEFAULT '',
     path TEXT NOT NULL,
     settings TEXT NOT NULL,
     version TEXT NOT NULL,
     created TEXT NOT NULL,
     seconds REAL,
     progress REAL NOT NULL DEFAULT 0,
     activity TEXT NOT NULL DEFAULT '',
     error TEXT,
     revision INTEGER NOT NULL DEFAULT 0,
     owner TEXT,
     deleted TEXT,
     sweep INTEGER REFERENCES sweeps,
     job INTEGER REFERENCES jobs,
     task INTEGER,
     cancelled INTEGER NOT NULL DEFAULT 0,
     name TEXT NOT NULL DEFAULT '',
     notes TEXT NOT NULL DEFAULT '',
     tags TEXT NOT NULL DEFAULT '[]',
     starred INTEGER NOT NULL DEFAULT 0,
     parameters TEXT NOT NULL DEFAULT '{}',
     results TEXT NOT NULL DEFAULT '{}',
     checks TEXT NOT NULL DEFAULT '[]',
     words TEXT NOT NULL DEFAULT ''
   );
   CREATE INDEX runs_by_owner ON runs (owner) WHERE owner IS NOT NULL;
   CREATE INDEX runs_by_sweep ON runs (sweep) WHERE sweep IS NOT NULL;
   CREATE INDEX runs_by_job ON runs (job) WHERE job IS NOT NULL;
   CREATE INDEX runs_by_status ON runs (status);
   CREATE TABLE scripts (
     run INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
     folded TEXT NOT NULL,
     text TEXT NOT NULL
   );
   CREATE TABLE thumbnails (
     run INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
     png BLOB NOT NULL
   );
   CREATE TABLE events (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
     type TEXT NOT NULL,
     data TEXT NOT NULL
   );
   CREATE INDEX events_by_run ON events (run);
   CREATE INDEX events_by_type ON events (run, type);
   CREATE TABLE blobs (hash TEXT PRIMARY KEY, codec TEXT NOT NULL, data BLOB NOT NULL, rest BLOB);
   CREATE TABLE event_blobs (
     event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
     hash TEXT NOT NULL REFERENCES blobs,
     PRIMARY KEY (event, hash)
   ) WITHOUT ROWID;
   CREATE INDEX event_blobs_by_hash ON event_blobs (hash);
   CREATE TRIGGER drop_unused_blob AFTER DELETE ON event_blobs
     WHEN NOT EXISTS (SELECT 1 FROM event_blobs WHERE hash = old.hash)
     BEGIN DELETE FROM blobs WHERE hash = old.hash; END;
   CREATE TABLE tabs (
     folder TEXT NOT NULL,
     id TEXT NOT NULL,
     data TEXT NOT NULL,
     PRIMARY KEY (folder, id)
   );`,
];

function formatVersion(database: Database.Database, path: string): number {
  return database.transaction(() => {
    const version = database.pragma('user_version', { simple: true }) as number;
    const isEmpty = !database.prepare('SELECT 1 FROM sqlite_schema').get();
    if (!isEmpty && database.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
      throw new InputError(`${path} is a database, but not a Lamella archive.`);
    }
    if (version > MIGRATIONS.length) {
      throw new InputError(
        `${path} has format ${version}, from a newer Lamella. This one reads up to ${MIGRATIONS.length}.`,
      );
    }
    return version;
  })();
}

/** Two programs that create one archive at once get SQLITE_BUSY here, without any waiting. */
function enterWalMode(database: Database.Database): void {
  for (let attempt = 0; ; attempt++) {
    try {
      database.pragma('journal_mode = WAL');
      return;
    } catch (error) {
      if (attempt > 100 || (error as { code?: string }).code !== 'SQLITE_BUSY') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  }
}

function requireSound(database: Database.Database, path: string): void {
  const scope = statSync(path).size <= LARGEST_CHECKED ? '1' : 'runs';
  // A view in a table's place would be a program, and might never end.
  const view = database
    .prepare<[], string>(`SELECT lower(name) FROM sqlite_schema WHERE type = 'view'`)
    .pluck()
    .all()
    .find((name) => MIGRATIONS.join().includes(`CREATE TABLE ${name} (`));
  const verdict = view
    ? `${view} is no table`
    : (database.pragma(`quick_check(${scope})`, { simple: true }) as string);
  if (verdict !== 'ok')
    throw Object.assign(new Error(verdict.split('\n').at(-1)), { code: 'SQLITE_CORRUPT' });
}

function prepareForWriting(database: Database.Database, path: string, version: number): void {
  if (version === 0) database.exec('PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL');
  enterWalMode(database);
  database.exec(
    'PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 67108864',
  );
  const migrate = database.transaction(() => {
    for (const migration of MIGRATIONS.slice(formatVersion(database, path)))
      database.exec(migration);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${MIGRATIONS.length}`);
  });
  if (version < MIGRATIONS.length) migrate.immediate();
}

/** Opens or creates an archive, and brings it to the present format. Other files stay untouched. */
export function openDatabase(path: string, readonly = false): Database.Database {
  let database: Database.Database | undefined;
  try {
    if (path !== ':memory:' && !readonly) mkdirSync(dirname(path), { recursive: true });
    // A connection that cannot write leaves its WAL files behind. One that can would apply a journal.
    const hasJournal = ['-wal', '-journal'].some((ending) => existsSync(path + ending));
    database = new Database(path, {
      timeout: 30_000,
      readonly: readonly && hasJournal,
      fileMustExist: readonly,
    });
    database.exec(`PRAGMA trusted_schema = OFF; PRAGMA query_only = ${Number(readonly)}`);
    const version = formatVersion(database, path);
    if (version > 0) requireSound(database, path);
    if (!readonly) prepareForWriting(database, path, version);
    else if (version < MIGRATIONS.length) throw new InputError(`${path} is not a Lamella archive.`);
    return database;
  } catch (error) {
    database?.close();
    if (error instanceof InputError) throw error;
    const isDamaged = /^SQLITE_(CORRUPT|NOTADB)/.test((error as { code?: string }).code ?? '');
    const remark = isDamaged ? ' It is damaged, or no archive, and is left as it is.' : '';
    throw new InputError(`The archive ${path} cannot be opened: ${messageOf(error)}.${remark}`);
  }
}
