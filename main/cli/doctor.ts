import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { messageOf } from '../../solver/errors.ts';
import { findBlas } from '../../solver/linalg/direct/blas.ts';
import { threadLimit } from '../../solver/linalg/wasm/team.ts';
import { Archive } from '../archive/archive.ts';
import { archivePath, VERSION } from '../installation.ts';
import type { CommonOptions } from './options.ts';
import { answer, columns } from './printing.ts';

/** The first line that a program prints of its version, or null if it does not start. */
function versionOf(program: string): string | null {
  const options = { encoding: 'utf8', timeout: 10_000, windowsHide: true } as const;
  const { status, stdout, stderr } = spawnSync(program, ['--version'], options);
  return status === 0 ? (stdout + stderr).trim().split('\n')[0] : null;
}

/** Why an archive cannot be opened. One that does not exist yet is not created. */
function problemOf(path: string): string | null {
  try {
    if (existsSync(path)) new Archive(path).close();
    return null;
  } catch (error) {
    return messageOf(error);
  }
}

export function doctor(options: CommonOptions): void {
  const path = archivePath(options.archive);
  const found = {
    lamella: VERSION,
    node: process.versions.node,
    threads: threadLimit(),
    blas: findBlas()?.library ?? null,
    gmsh: versionOf(process.env.LAMELLA_GMSH || 'gmsh'),
    slurm: versionOf('sbatch'),
    archive: { path, exists: existsSync(path), problem: problemOf(path) },
  };
  const { exists, problem } = found.archive;
  answer(options, found, () =>
    columns([
      ['Lamella', `${found.lamella}, on Node ${found.node}`],
      ['Threads', found.threads],
      ['BLAS', found.blas ?? 'none; OpenBLAS would speed up large direct solves'],
      ['Gmsh', found.gmsh ?? 'none; only CAD parts and tetrahedra need it'],
      ['Slurm', found.slurm ?? 'none here; --slurm HOST reaches a cluster through ssh'],
      ['Archive', problem ?? (exists ? path : `${path}, which the first run will create`)],
    ]),
  );
  process.exitCode = problem ? 1 : 0;
}
