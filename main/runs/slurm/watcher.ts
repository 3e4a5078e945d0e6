import type { Archive } from '../../archive/archive.ts';
import { followJobs, pauseAfter } from './follow.ts';

/** Keeps the archive's runs on clusters up to date, while the workbench is open. */
export class ClusterWatcher {
  private readonly archive: Archive;
  private readonly onChange: () => void;
  private timer?: NodeJS.Timeout;
  private since = Date.now();
  private isAsking = false;

  constructor(archive: Archive, onChange: () => void) {
    this.archive = archive;
    this.onChange = onChange;
    this.schedule(0);
  }

  /** Asks soon and often again, as after sending or cancelling. */
  hurry(): void {
    this.since = Date.now();
    if (!this.isAsking) this.schedule(pauseAfter(0));
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private schedule(milliseconds: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.ask().catch(console.error), milliseconds).unref();
  }

  private async ask(): Promise<void> {
    const { archive } = this;
    this.isAsking = true;
    try {
      const jobs = archive.jobs.open().filter((job) => archive.jobs.isOurs(job));
      await followJobs(archive, jobs);
      if (jobs.length > 0) this.onChange();
      else this.since = Date.now();
    } finally {
      this.isAsking = false;
      if (archive.connection.database.open) this.schedule(pauseAfter(Date.now() - this.since));
    }
  }
}
