import type { Database } from 'better-sqlite3';

/** The editor's open tabs in each folder, with their unsaved text. */
export class TabStore {
  private readonly database: Database;

  constructor(database: Database) {
    this.database = database;
  }

  list(folder: string): unknown[] {
    return this.database
      .prepare<[string], { data: string }>('SELECT data FROM tabs WHERE folder = ? ORDER BY rowid')
      .all(folder)
      .map(({ data }) => JSON.parse(data) as unknown);
  }

  put(folder: string, tab: { id: string }): void {
    this.database
      .prepare('INSERT INTO tabs VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET data = excluded.data')
      .run(folder, tab.id, JSON.stringify(tab));
  }

  remove(folder: string, id: string): void {
    this.database.prepare('DELETE FROM tabs WHERE folder = ? AND id = ?').run(folder, id);
  }
}
