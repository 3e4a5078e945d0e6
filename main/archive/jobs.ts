import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { type Connection, isUuid } from './connection.ts';

/** How to reach Slurm. */
export interface Cluster {
  /** The login node, as `ssh` knows it. Empty for this machine. */
  host: string;
  /** A folder that all its nodes share. A relative one starts at the home folder. */
  folder: string;
  /** The shell words that start Lamella there. */
  command: string;
  /** Options for `sbatch`, as in a shell. */
  options: string;
}

/** A job array. Task k does the k-th run. */
export interface Job {
  id: number;
  uuid: string;
  slurmId: string;
  cluster: Cluster;
  tasks: { run: number; task: number; isCancelled: boolean }[];
}

/** The runs that are away on a cluster. */
export class JobStore {
  private readonly connection: Connection;
  private readonly archivePath: string;

  constructor(connection: Connection, archivePath: string) {
    this.connection = connection;
    this.archivePath = archivePath;
  }

  add({ uuid, slurmId, cluster }: Omit<Job, 'id' | 'tasks'>, runs: readonly number[]): void {
    writeFileSync(this.receipt(uuid), '');
    this.connection.write(() => {
      const { lastInsertRowid } = this.connection
        .sql('INSERT INTO jobs (uuid, slurm_id, cluster) VALUES (?, ?, ?)')
        .run(uuid, slurmId, JSON.stringify(cluster));
      runs.forEach((run, task) =>
        this.connection
          .sql('UPDATE runs SET job = ?, task = ?, cancelled = 0, owner = NULL WHERE id = ?')
          .run(lastInsertRowid, task, run),
      );
    });
  }

  /** The jobs with runs that have not come back. */
  open(): Job[] {
    type Row = Omit<Job, 'cluster' | 'tasks'> & {
      cluster: string;
      run: number;
      task: number;
      cancelled: number;
    };
    const rows = this.connection
      .sql<Row>(
        `SELECT jobs.id, jobs.uuid, slurm_id AS slurmId, cluster, runs.id AS run, task, cancelled
       FROM runs JOIN jobs ON job = jobs.id WHERE job IS NOT NULL`,
      )
      .all()
      // The name goes into paths, and anyone may have written the archive.
      .filter(({ uuid }) => isUuid(uuid));
    return [...Map.groupBy(rows, ({ id }) => id).values()].map((own) => ({
      id: own[0].id,
      uuid: own[0].uuid,
      slurmId: own[0].slurmId,
      cluster: JSON.parse(own[0].cluster) as Cluster,
      tasks: own.map(({ run, task, cancelled }) => ({ run, task, isCancelled: cancelled !== 0 })),
    }));
  }

  /** The cluster that was used last. */
  lastCluster(): Cluster | undefined {
    const text = this.connection
      .sql<string>('SELECT cluster FROM jobs ORDER BY id DESC')
      .pluck()
      .get();
    return text === undefined ? text : (JSON.parse(text) as Cluster);
  }

  markCancelled(run: number): void {
    this.connection.sql('UPDATE runs SET cancelled = 1 WHERE id = ?').run(run);
  }

  /** Lets go of a run whose results could not be fetched this time. */
  release(run: number): void {
    this.connection.sql('UPDATE runs SET owner = NULL WHERE id = ?').run(run);
  }

  /**
   * Whether the job was sent from here, as a file beside the archive shows. Only then is its host
   * contacted unasked: opening someone else's archive must not start `ssh`.
   */
  isOurs({ uuid }: Job): boolean {
    return existsSync(this.receipt(uuid));
  }

  forget(job: Job): void {
    if (this.isOurs(job)) rmSync(this.receipt(job.uuid));
  }

  private receipt(uuid: string): string {
    return `${this.archivePath}-job-${uuid}`;
  }
}
