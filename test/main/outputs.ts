import { Archive } from '../../main/archive/archive.ts';

export function inArchive(path, read) {
  const archive = new Archive(path);
  try {
    return read(archive);
  } finally {
    archive.close();
  }
}

/** All that a user can see of a run, but its log and residuals. Numbers are rounded beyond the solver's tolerance. */
export const visibleOutputs = (path, run) =>
  inArchive(path, (archive) =>
    [...archive.events.all(run)]
      .filter(({ event }) => !['log', 'iteration', 'checkpoint', 'input'].includes(event.type))
      .map(({ id }) =>
        JSON.stringify(archive.events.load(id), (_, value) =>
          ArrayBuffer.isView(value)
            ? Array.from(value)
            : typeof value === 'number'
              ? Math.round(value * 1e6 + 0.123)
              : value,
        ),
      ),
  );
