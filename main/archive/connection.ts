import type { Database, Statement } from 'better-sqlite3';

/** A database with its prepared statements. */
export class Connection {
  readonly database: Database;
  private readonly statements = new Map<string, Statement>();

  constructor(database: Database) {
    this.database = database;
  }

  sql<Row = unknown>(text: string): Statement<unknown[], Row> {
    if (!this.statements.has(text)) this.statements.set(text, this.database.prepare(text));
    return this.statements.get(text) as Statement<unknown[], Row>;
  }

  /** Does some writing whole or not at all. */
  write<T>(work: () => T): T {
    return this.database.transaction(work).immediate();
  }
}

export const now = (): string => new Date().toISOString();

export const isUuid = (text: string): boolean => /^[\da-f-]{36}$/.test(text);
