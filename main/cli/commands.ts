/** The commands and their options. Each loads its own code, which keeps the start fast. */
import { Command } from 'commander';
import { VERSION } from '../installation.ts';
import { collect, type CommonOptions, parseCount, parsePort } from './options.ts';

export const program = new Command('lamella')
  .description('A workbench for nonlinear solids and their microstructure.')
  .version(VERSION)
  .option('--json', 'print one JSON value on standard output')
  .option('--archive <file>', 'use this archive (default: LAMELLA_ARCHIVE, or your data folder)')
  .option('--port <number>', 'serve on this port (default: any free one)', parsePort)
  .configureHelp({ showGlobalOptions: true })
  .exitOverride();

const withCommon = <Own extends object>(own?: Own): Own & CommonOptions =>
  ({ ...program.opts(), ...own }) as Own;

program
  .argument('[folder]', 'open the workbench on this folder', '.')
  .action(async (folder: string) => (await import('./open.ts')).open(folder, withCommon()));

program
  .command('serve')
  .description('serve the workbench on loopback, for a browser')
  .argument('[folder]', 'the folder to work in', '.')
  .action(async (folder: string) => (await import('./open.ts')).serveFolder(folder, withCommon()));

/** A command that starts runs, here or on a cluster. */
const starting = (name: string): Command =>
  program
    .command(name)
    .option('--set <name=value>', 'set a parameter; repeat it for more', collect)
    .option('--from <id>', "start from this run's final state")
    .option('--slurm [host]', 'send it to Slurm, here or through ssh to a login node')
    .option('--sbatch <options>', "options for sbatch, such as '-c 8 -t 60'")
    .option('--cluster-folder <path>', 'a folder that the nodes share (default: ~/lamella-jobs)')
    .option('--cluster-command <words>', 'how Lamella starts on a node (default: lamella)')
    .option('--wait', 'wait until Slurm has done it');

const SCRIPT = ['<script>', "a file, or an example's name"] as const;
const OVER = [
  '--over <name=values>',
  'sweep a parameter over 1,2,5 or 1..4 or 0..1:11 or 1e-3..1:4:log; repeat it for a grid',
  collect,
] as const;
const ID = ['<id>', "the run's number"] as const;
const IDS = ['<ids...>', 'numbers of runs, or sweep:N'] as const;

starting('run')
  .description('run a script or an example, and archive the run')
  .argument(...SCRIPT)
  .action(async (script: string, own: { slurm?: string | true }) => {
    // The solver loads its models while this process is still loading the archive.
    const release = own.slurm ? undefined : (await import('../runs/children.ts')).keepSolverReady();
    try {
      await (await import('./run.ts')).run(script, withCommon(own));
    } finally {
      release?.();
    }
  });

starting('sweep')
  .description('run a script for each of some values of its parameters')
  .argument(...SCRIPT)
  .requiredOption(...OVER)
  .action(async (script: string, own: object) =>
    (await import('./run.ts')).run(script, withCommon(own)),
  );

starting('rerun')
  .description('do an archived run again, from its stored script and files')
  .argument(...ID)
  .option(...OVER)
  .action(async (id: string, own: object) => (await import('./run.ts')).rerun(id, withCommon(own)));

program
  .command('resume')
  .description('go on with an unfinished run from its last checkpoint')
  .argument('<id>', "the run's number, or sweep:N")
  .action(async (id: string) => (await import('./run.ts')).resume(id, withCommon()));

program
  .command('cluster')
  .description('ask Slurm about the runs that it has, and bring back those that have ended')
  .option('--wait', 'go on until all are back')
  .action(async (own: object) => (await import('./cluster.ts')).status(withCommon(own)));

program
  .command('cancel')
  .description('cancel runs on a cluster')
  .argument(...IDS)
  .action(async (ids: string[]) => (await import('./cluster.ts')).cancel(ids, withCommon()));

program
  .command('task', { hidden: true })
  .description('do one run of a job, as Slurm asks')
  .argument('<job>')
  .argument('<index>', 'counted from 0', parseCount)
  .action(async (job: string, index: number) =>
    (await import('../runs/slurm/task.ts')).runTask(job, index),
  );

program
  .command('examples')
  .description('list the examples')
  .action(async () => (await import('./examples.ts')).examples(withCommon()));

program
  .command('verify')
  .description("run the examples' checks against their references")
  .argument('[names...]', 'the methods or examples to verify (default: all)')
  .option('--full', 'add the slow checks')
  .action(async (names: string[], own: object) =>
    (await import('./verify.ts')).verify(names, withCommon(own)),
  );

program
  .command('list')
  .description('list the archived runs, the newest first')
  .argument(
    '[terms...]',
    "words, and filters such as tag:final status:failed 'cells>8' since:2026-01-31",
  )
  .option('--limit <count>', 'list only so many', parseCount)
  .action(async (terms: string[], own: object) =>
    (await import('./archive.ts')).list(terms, withCommon(own)),
  );

program
  .command('show')
  .description('show one archived run')
  .argument(...ID)
  .option('--script', 'print its script instead')
  .action(async (id: string, own: object) =>
    (await import('./archive.ts')).show(id, withCommon(own)),
  );

program
  .command('label')
  .description('name, describe, tag or star a run')
  .argument(...ID)
  .option('--name <text>', 'its name')
  .option('--notes <text>', 'its notes')
  .option('--tags <a,b>', 'all its tags')
  .option('--star', 'give it a star')
  .option('--no-star', 'take its star away')
  .action(async (id: string, own: object) =>
    (await import('./archive.ts')).label(id, withCommon(own)),
  );

for (const [name, description] of [
  ['delete', 'put runs in the bin'],
  ['restore', 'take runs out of the bin'],
]) {
  program
    .command(name)
    .description(description)
    .argument(...IDS)
    .action(async (ids: string[]) =>
      (await import('./archive.ts')).setDeleted(ids, name === 'delete', withCommon()),
    );
}

program
  .command('reclaim')
  .description('empty the bin for good, and give its space back')
  .action(async () => (await import('./archive.ts')).reclaim(withCommon()));

program
  .command('export')
  .description('write runs as an archive, for ParaView, as CSV or as a report')
  .argument(...IDS)
  .requiredOption('--to <file>', 'a .lamella, .pvd, .vtu, .csv or .html file')
  .option('--force', 'replace files that exist')
  .action(async (ids: string[], own: { to: string }) =>
    (await import('./archive.ts')).exportRuns(ids, withCommon(own)),
  );

program
  .command('import')
  .description('add the runs of an exported file, or of another archive')
  .argument('<file>', 'a .lamella file')
  .action(async (file: string) => (await import('./archive.ts')).importRuns(file, withCommon()));

program
  .command('doctor')
  .description('say which threads, libraries, programs and archive Lamella finds')
  .action(async () => (await import('./doctor.ts')).doctor(withCommon()));

const mesh = program.command('mesh').description('work with mesh files');

mesh
  .command('info')
  .description('say what a mesh, a drawing or a CAD part holds')
  .argument('<file>', 'Gmsh, Abaqus, VTK, Medit, STL, sketch, DXF, STEP or IGES')
  .action(async (file: string) => (await import('./mesh.ts')).info(file, withCommon()));

mesh
  .command('convert')
  .description('write a mesh in another format; drawings and CAD parts are meshed first')
  .argument('<file>', 'the file to read')
  .argument('<target>', 'the .msh, .inp or .vtu file to write')
  .option('--size <length>', 'the size of the cells')
  .option('--element <type>', 'such as triangle6 or quad9; tetra or tetra10 fills a closed surface')
  .option('--set <name=value>', 'set a parameter of a sketch or a .geo file', collect)
  .option('--force', 'replace the target if it exists')
  .action(async (file: string, target: string, own: object) =>
    (await import('./mesh.ts')).convert(file, target, withCommon(own)),
  );
