/** What is to be run, and how it becomes a queued run of the archive. */
import { basename } from 'node:path';
import { InputError } from '../../solver/errors.ts';
import type { Checkpoint, InputFile, ParameterValue, StartEvent } from '../../solver/run/events.ts';
import { parameterValue, requireDeclared } from '../../solver/run/parameter-spec.ts';
import { type DeclaredParameters, readParameters } from '../../solver/run/script-syntax.ts';
import type { Archive } from '../archive/archive.ts';
import { readHeader } from './script-header.ts';
import { type Axis, combinations } from './sweep-axes.ts';

type Settings = Record<string, ParameterValue>;

export interface RunRequest {
  path: string;
  text: string;
  settings: Settings;
  storedFiles?: InputFile[];
  start?: StartEvent;
}

/** Refuses bad settings before there is a run. The child checks what the text does not show. */
function checkSettings(declared: DeclaredParameters | undefined, settings: Settings): Settings {
  if (declared?.complete)
    requireDeclared(
      settings,
      declared.parameters.map(({ name }) => name),
    );
  return Object.fromEntries(
    Object.entries(settings).map(([name, value]) => {
      const spec = declared?.parameters.find((parameter) => parameter.name === name);
      return [name, spec ? parameterValue(name, spec, value) : value];
    }),
  );
}

/** Creates one run, or one for each combination of the axes' values: all of them, or none. */
export function createRuns(
  archive: Archive,
  request: RunRequest,
  axes: readonly Axis[] = [],
): number[] {
  const { path, text, start } = request;
  const declared =
    axes.length + Object.keys(request.settings).length > 0 ? readParameters(text) : undefined;
  const members = combinations(axes, declared).map((varied) =>
    checkSettings(declared, { ...request.settings, ...varied }),
  );
  const { title, tags } = readHeader(text);
  const method = tags.find(({ name }) => name === 'method')?.text;
  return archive.connection.write(() => {
    const sweep =
      axes.length > 0 ? archive.catalogue.addSweep(axes.map(({ name }) => name)) : undefined;
    return members.map((settings) => {
      const run = archive.create(
        { title: title || basename(path), path, script: text, settings },
        { method, sweep },
      );
      if (start) archive.append(run, start);
      // A run that never gets its turn can then still be resumed.
      for (const file of request.storedFiles ?? []) archive.append(run, { type: 'input', ...file });
      return run;
    });
  });
}

/** All that it takes to do an archived run again, without the files that it once read. */
export function requestOf(
  archive: Archive,
  run: number,
): RunRequest & { storedFiles: InputFile[] } {
  const { path, script, settings } = archive.get(run);
  return {
    path,
    text: script,
    settings,
    storedFiles: archive.events.loadAll(run, 'input'),
    start: archive.events.loadAll(run, 'start').at(0),
  };
}

export function finalState(archive: Archive, run: number): StartEvent {
  const { status, title } = archive.get(run);
  const last = archive.events.ofType(run, 'checkpoint').at(-1);
  if (status !== 'finished')
    throw new InputError(`Run ${run} has no final state, since it is ${status}.`);
  if (!last) throw new InputError(`Run ${run} has no final state, since it solves nothing.`);
  return {
    type: 'start',
    source: `run ${run}, ${title}`,
    state: (archive.events.load(last.id) as Checkpoint).state,
  };
}
