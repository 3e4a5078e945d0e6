import type { MessageBoxOptions } from 'electron';
import type { PageState } from '../api/shared/desktop.ts';

/** The question before quitting or changing the folder, or nothing if there is no need. Button 1 goes on. */
export function leavingQuestion(
  action: string,
  unsaved: PageState['unsaved'],
  endsRuns: boolean,
): MessageBoxOptions | undefined {
  if (!endsRuns && unsaved.length === 0) return undefined;
  const names = (isKept: boolean): string =>
    unsaved.flatMap((own) => (own.isKept === isKept ? own.name : [])).join(', ');
  const details = [
    endsRuns && 'The run keeps its finished steps, and can be resumed.',
    names(false) && `The changes to ${names(false)} will be lost.`,
    names(true) &&
      `The changes to ${names(true)} are not in their files. They come back when you open this folder again.`,
  ];
  return {
    type: 'warning',
    message: endsRuns ? 'A run is not finished.' : 'Some work is not saved.',
    detail: details.filter(Boolean).join('\n\n'),
    buttons: ['Cancel', action],
    defaultId: 0,
    cancelId: 0,
    noLink: true,
  };
}
