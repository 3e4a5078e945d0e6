// The `lamella` command. Each command loads its own code, which keeps the start fast.
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../../solver/errors.ts';
import { VERSION } from '../installation.ts';
import { collect, type CommonOptions, parsePort } from './options.ts';
import { printError } from './printing.ts';

const program = new Command('lamella')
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

program
  .command('run')
  .description('run a script or an example, and archive the run')
  .argument('<script>', "a file, or an example's name")
  .option('--set <name=value>', 'set a parameter; repeat it for more', collect)
  .action(async (script: string, own: object) =>
    (await import('./run.ts')).run(script, withCommon(own)),
  );

program
  .command('examples')
  .description('list the examples')
  .action(async () => (await import('./inspect.ts')).examples(withCommon()));

program
  .command('verify')
  .description("run the examples' checks against their references")
  .argument('[methods...]', 'the methods to verify (default: all)')
  .option('--full', 'add the slow checks')
  .action(async (methods: string[], own: object) =>
    (await import('./run.ts')).verify(methods, withCommon(own)),
  );

program
  .command('list')
  .description('list the archived runs, the newest first')
  .argument('[words...]', 'list only runs that hold all these words')
  .action(async (words: string[]) => (await import('./archive.ts')).list(words, withCommon()));

program
  .command('show')
  .description('show one archived run')
  .argument('<id>', "the run's number")
  .option('--script', 'print its script instead')
  .action(async (id: string, own: object) =>
    (await import('./archive.ts')).show(id, withCommon(own)),
  );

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

// A reader such as `head` may close the pipe early.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && 2;
  else {
    printError(`lamella: ${messageOf(error)}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
