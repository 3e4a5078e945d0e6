import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { InputError, messageOf } from '../../solver/errors.ts';

/** 'LAML', which marks the file as an archive. */
const APPLICATION_ID = 0x4c414d4c;

/** Migration k takes the format from version k to k + 1. A released one never changes. */
const MIGRATIONS = [
  `CREATE TABLE runs (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     uuid TEXT NOT NULL UNIQUE,
     title TEXT NOT NULL,
     path TEXT NOT NULL,
     script TEXT NOT NULL,
     settings TEXT NOT NULL,
     version TEXT NOT NULL,
     status TEXT NOT NULL
       CHECK (status IN ('queued', 'running', 'finished', 'stopped', 'failed', 'interrupted')),
     error TEXT,
     progress REAL NOT NULL DEFAULT 0,
     activity TEXT NOT NULL DEFAULT '',
     owner TEXT,
     created TEXT NOT NULL,
     started TEXT,
     ended TEXT
   );
   CREATE INDEX runs_by_owner ON runs (owner) WHERE owner IS NOT NULL;
   CREATE TABLE events (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
     type TEXT NOT NULL,
     data TEXT NOT NULL
   );
   CREATE INDEX events_by_run ON events (run);
   CREATE INDEX events_by_type ON events (run, type);
   CREATE TABLE blobs (hash TEXT PRIMARY KEY, codec TEXT NOT NULL, data BLOB NOT NULL);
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

/** Opens or creates an archive, and brings it to the present format. Other files stay untouched. */
export function openDatabase(path: string): Database.Database {
  let database: Database.Database | undefined;
  try {
    if (path !== ':memory:') mkdirSync(dirname(path), { recursive: true });
    const opened = (database = new Database(path, { timeout: 30_000 }));
    const version = formatVersion(opened, path);
    if (version === 0) opened.pragma('auto_vacuum = INCREMENTAL');
    enterWalMode(opened);
    opened.pragma('synchronous = NORMAL');
    opened.pragma('foreign_keys = ON');
    const migrate = opened.transaction(() => {
      for (const migration of MIGRATIONS.slice(formatVersion(opened, path))) opened.exec(migration);
      opened.pragma(`application_id = ${APPLICATION_ID}`);
      opened.pragma(`user_version = ${MIGRATIONS.length}`);
    });
    if (version < MIGRATIONS.length) migrate.immediate();
    return opened;
  } catch (error) {
    database?.close();
    throw error instanceof InputError
      ? error
      : new InputError(`The archive ${path} cannot be opened: ${messageOf(error)}.`);
  }
}
