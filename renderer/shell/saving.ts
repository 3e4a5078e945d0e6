import type { Input } from '../../main/api/contract.ts';
import { call } from './connection.ts';
import { ask } from './feedback.ts';

/** Asks for a path in the opened folder. One without an extension gets that of the suggestion. */
export async function askForPath(suggestion: string, detail = ''): Promise<string | undefined> {
  const answer = await ask({
    title: 'Save as',
    detail: `A path in the opened folder. ${detail}`,
    text: suggestion,
    choices: ['Save'],
  });
  if (!answer) return undefined;
  return /\.\w+$/.test(answer.text)
    ? answer.text
    : answer.text + (/\.\w+$/.exec(suggestion)?.[0] ?? '');
}

export const mayOverwrite = async (title: string): Promise<boolean> =>
  Boolean(await ask({ title, choices: ['Overwrite'] }));

/** Writes a text file, after asking if that would lose something. Returns whether it did. */
export async function writeText(request: Omit<Input<'files.write'>, 'force'>): Promise<boolean> {
  if ((await call('files.write', { ...request, force: false })) === 'written') return true;
  const { path, expected } = request;
  if (
    !(await mayOverwrite(
      expected === undefined ? `${path} exists already.` : `Another program has changed ${path}.`,
    ))
  )
    return false;
  await call('files.write', { ...request, force: true });
  return true;
}

/** Asks what to do with unsaved changes. Returns whether their owner may now be closed. */
export async function mayClose(name: string, save: () => Promise<boolean>): Promise<boolean> {
  const answer = await ask({ title: `Save the changes to ${name}?`, choices: ['Save', 'Discard'] });
  return answer !== undefined && (answer.choice === 'Discard' || (await save()));
}
