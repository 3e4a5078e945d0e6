/** Files on the user's own machine, which under `lamella serve` need not be the folder's. */
import { delimited } from '../../main/api/shared/post.ts';
import { inform } from './feedback.ts';

export function chooseFiles(extensions: readonly string[]): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    multiple: true,
    accept: extensions.join(),
  });
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Copies rows with tabs between, for a spreadsheet. The clipboard's newer interface needs a permission that the desktop denies. */
export function copyRows(rows: Parameters<typeof delimited>[0]): void {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', delimited(rows, '\t'));
    event.preventDefault();
  };
  document.addEventListener('copy', fill, { once: true });
  inform(
    document.execCommand('copy')
      ? `Copied ${rows.length - 1} rows.`
      : 'The browser refuses to copy.',
  );
  document.removeEventListener('copy', fill);
}
