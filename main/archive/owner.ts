import { randomUUID } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import Database from 'better-sqlite3';
import { isUuid } from './connection.ts';

/**
 * A program with unfinished runs holds a lock on a small file beside the archive. The system drops
 * the lock however the program ends, so others can tell a live run from an interrupted one.
 */
const lockPath = (archive: string, owner: string): string => `${archive}-owner-${owner}`;

function lock(path: string): Database.Database {
  const database = new Database(path, { timeout: 0 });
  try {
    database.pragma('journal_mode = MEMORY');
    return database.exec('BEGIN EXCLUSIVE');
  } catch (error) {
    database.close();
    throw error;
  }
}

export class Owner {
  readonly id = randomUUID();
  private readonly path: string;
  private readonly held?: Database.Database;

  constructor(archive: string) {
    this.path = lockPath(archive, this.id);
    if (archive !== ':memory:') this.held = lock(this.path);
  }

  release(): void {
    if (this.held?.close()) rmSync(this.path, { force: true });
  }
}

export function isOwnerAlive(archive: string, owner: string): boolean {
  const path = lockPath(archive, owner);
  // The name comes from the archive, which anyone may have written.
  if (!isUuid(owner) || !existsSync(path)) return false;
  try {
    lock(path).close();
  } catch {
    return true;
  }
  rmSync(path, { force: true });
  return false;
}
