/** Files on the user's own machine, which under `lamella serve` need not be the folder's. */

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
