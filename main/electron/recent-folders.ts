import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { z } from 'zod';

const MOST_FOLDERS = 10;

/** The folders that were opened, the latest first. Losing the list must not stop the program. */
export class RecentFolders {
  private readonly file: string;
  private folders: string[];

  constructor(file: string) {
    this.file = file;
    try {
      this.folders = z.array(z.string()).parse(JSON.parse(readFileSync(file, 'utf8')));
    } catch {
      this.folders = [];
    }
  }

  /** A folder on a drive that is not there now stays stored. */
  get existing(): string[] {
    return this.folders.filter((folder) => existsSync(folder));
  }

  add(folder: string): void {
    this.store([folder, ...this.folders.filter((own) => own !== folder)].slice(0, MOST_FOLDERS));
  }

  clear(): void {
    this.store([]);
  }

  private store(folders: string[]): void {
    this.folders = folders;
    try {
      writeFileSync(this.file, JSON.stringify(folders));
    } catch (error) {
      console.error(error);
    }
  }
}
