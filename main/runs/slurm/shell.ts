/** Shell commands on the machine that has Slurm: this one, or a login node through the user's `ssh`. */
import { spawn } from 'node:child_process';
import { createReadStream, createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../../solver/errors.ts';

/** One word for `sh`, whatever it holds. */
export const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** A login prints greetings. What we asked for comes after this. */
const MARK = '--lamella--\n';

const SSH_OPTIONS = [
  'BatchMode=yes',
  'ConnectTimeout=20',
  'ServerAliveInterval=15',
  'ClearAllForwardings=yes',
];

function commandFor(host: string, script: string): [string, string[]] {
  if (host === '') return ['sh', ['-c', script]];
  if (!/^\w[\w.@%:-]*$/.test(host)) throw new InputError(`'${host}' is no host like user@login.`);
  // The login shell may be csh, so the script is one line in plain quotes.
  const options = SSH_OPTIONS.flatMap((option) => ['-o', option]);
  return [
    process.env.LAMELLA_SSH || 'ssh',
    ['-T', ...options, '--', host, `sh -c ${quoted(script)}`],
  ];
}

/** Runs commands until one fails, and gives what they print. Local files may stand for input and output. */
export async function shell(
  host: string,
  commands: readonly string[],
  files: { input?: string; output?: string } = {},
): Promise<string> {
  const script = [`echo ${MARK.trim()}`, ...commands].join(' && ');
  const [program, words] = commandFor(host, script);
  const child = spawn(program, words, { windowsHide: true });
  const ended = new Promise<number | null>((resolve, reject) => {
    child
      .on('close', resolve)
      .on('error', () => reject(new InputError(`The program ${program} cannot be started.`)));
  });
  async function* afterMark(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let head: Buffer | undefined = Buffer.alloc(0);
    for await (const chunk of chunks) {
      if (!head) yield chunk;
      else if ((head = Buffer.concat([head, chunk])).includes(MARK)) {
        yield head.subarray(head.indexOf(MARK) + MARK.length);
        head = undefined;
      }
    }
  }
  // If the command ends early, its status tells why; the broken pipe does not.
  child.stdin.on('error', () => undefined);
  if (files.input) createReadStream(files.input).pipe(child.stdin);
  else child.stdin.end();
  const [status, complaints, printed] = await Promise.all([
    ended,
    child.stderr.toArray(),
    files.output
      ? pipeline(afterMark(child.stdout), createWriteStream(files.output))
      : Readable.from(afterMark(child.stdout)).toArray(),
  ]);
  if (status === 0) return Buffer.concat(printed ?? []).toString();
  const reason =
    Buffer.concat(complaints).toString().trim().split('\n').slice(-4).join('\n') ||
    `status ${status}`;
  const advice =
    status === 255 && host ? ` Lamella needs 'ssh ${host}' to work without a question.` : '';
  throw new InputError(`On ${host || 'this machine'}: ${reason}${advice}`);
}
