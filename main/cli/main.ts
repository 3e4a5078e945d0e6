// Entry of the `lamella` command.
import { CommanderError } from 'commander';
import { InputError, messageOf } from '../../solver/errors.ts';
import { program } from './commands.ts';
import { printError } from './printing.ts';

// A reader such as `head` may close the pipe early.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  // Left to itself, commander would take Node inside Electron for an Electron application.
  await program.parseAsync(process.argv);
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && 2;
  else {
    const isDamage = (error as { code?: string }).code === 'SQLITE_CORRUPT';
    printError(`lamella: ${isDamage ? 'The archive is damaged: ' : ''}${messageOf(error)}`);
    process.exitCode = error instanceof InputError || isDamage ? 2 : 1;
  }
}
