/** Runs the `gmsh` program in a folder of its own, where all file names are plain. */
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../errors.ts';

export interface GmshJob {
  /** The user's file, for messages. */
  readonly fileName: string;
  /** Commands in Gmsh's own language. */
  readonly script: string;
  /** The files that the script reads: by their name there, their own name and content. */
  readonly files: ReadonlyMap<string, { name: string; content: Uint8Array | string }>;
  readonly flags: readonly string[];
}

export class GmshMissing extends InputError {}

function missing(fileName: string): GmshMissing {
  const program = process.env.LAMELLA_GMSH;
  return new GmshMissing(
    `${fileName} needs the program Gmsh, ${program ? `but ${program} cannot be started` : 'which is not on the PATH'}. ` +
      "Install it with 'apt install gmsh', 'brew install gmsh' or from gmsh.info, or set LAMELLA_GMSH to its file.",
  );
}

function explain(printed: string, { fileName, files }: GmshJob): string | undefined {
  const errors = [...printed.matchAll(/^Error\s*: (.*\S)/gm)].map(([, text]) =>
    text
      .replace(/'job\.geo', line \d+ ?: /, '')
      .replace(/file\d+\.\w+/g, (copy) => files.get(copy)?.name ?? copy),
  );
  return errors.length > 0
    ? `Gmsh cannot mesh ${fileName}: ${errors[0].replace(/\.$/, '')}.`
    : undefined;
}

/** Gives what Gmsh printed, and the mesh file if it made one. */
export async function runGmsh(job: GmshJob): Promise<{ printed: string; bytes: Uint8Array }> {
  const folder = await mkdtemp(join(tmpdir(), 'lamella-gmsh-'));
  try {
    await writeFile(join(folder, 'job.geo'), job.script);
    for (const [copy, { content }] of job.files) await writeFile(join(folder, copy), content);
    const flags = [
      'job.geo',
      ...job.flags,
      '-format',
      'msh41',
      '-bin',
      '-o',
      'job.msh',
      '-nopopup',
    ];
    const printed = await new Promise<string>((resolve, reject) => {
      const options = { cwd: folder, maxBuffer: 2 ** 28, windowsHide: true };
      execFile(process.env.LAMELLA_GMSH || 'gmsh', flags, options, (error, stdout, stderr) => {
        if (error?.code === 'ENOENT' || error?.code === 'EACCES') reject(missing(job.fileName));
        const problem =
          explain(stderr + stdout, job) ??
          (error && `Gmsh ended with ${error.signal ?? `code ${error.code}`} on ${job.fileName}.`);
        if (problem) reject(new InputError(problem));
        else resolve(stdout + stderr);
      }).stdin?.end();
    });
    const made = join(folder, 'job.msh');
    return { printed, bytes: existsSync(made) ? await readFile(made) : new Uint8Array() };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
