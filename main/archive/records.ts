/** Runs as the archive gives them out. */
import type { Check, ParameterValue, RunEvent } from '../../solver/run/events.ts';
import type { RunError } from '../../solver/run/protocol.ts';

export const STATUSES = [
  'queued',
  'running',
  'finished',
  'stopped',
  'failed',
  'interrupted',
] as const;
export type RunStatus = (typeof STATUSES)[number];

export const isActive = ({ status }: { status: RunStatus }): boolean =>
  status === 'queued' || status === 'running';

export interface NewRun {
  title: string;
  /** Where the script lay. */
  path: string;
  script: string;
  /** The parameters that the user set. */
  settings: Record<string, ParameterValue>;
}

/** What the user says of a run. */
export interface Labels {
  name: string;
  notes: string;
  tags: string[];
  starred: boolean;
}

export interface RunSummary extends Labels {
  id: number;
  /** The same in every archive that holds the run. */
  uuid: string;
  status: RunStatus;
  title: string;
  method: string;
  path: string;
  /** The version of Lamella that ran it. */
  version: string;
  /** An ISO 8601 time. */
  created: string;
  seconds?: number;
  /** The share of the present stage that is done, and what the run is doing. */
  progress: number;
  activity: string;
  /** The values of all parameters. */
  parameters: Record<string, ParameterValue>;
  results: Record<string, number>;
  checks: Check[];
  error?: RunError;
  sweep?: number;
  /** When it was put in the bin. */
  deleted?: string;
  /** Grows whenever events were taken back, as on resuming. */
  revision: number;
}

export type RunRecord = RunSummary & NewRun;

export interface Sweep {
  id: number;
  /** The names of the parameters that vary. */
  axes: string[];
  runs: RunSummary[];
}

/** An event, with a number that grows through the archive. */
export interface StoredEvent<Event extends RunEvent = RunEvent> {
  id: number;
  event: Event;
}

/** A heading and one row for each run: the given parameters, or all, and the results. */
export function runsTable(
  runs: readonly RunSummary[],
  axes?: readonly string[],
): (ParameterValue | undefined)[][] {
  const names = (key: 'parameters' | 'results'): string[] => [
    ...new Set(runs.flatMap((run) => Object.keys(run[key]))),
  ];
  const [parameters, results] = [axes ?? names('parameters'), names('results')];
  const own = <T>(values: Record<string, T>, name: string): T | undefined =>
    Object.hasOwn(values, name) ? values[name] : undefined;
  return [
    ['run', ...(axes ? [] : ['name']), 'status', ...parameters, ...results],
    ...runs.map((run) => [
      run.id,
      ...(axes ? [] : [run.name || run.title]),
      run.checks.every(({ passed }) => passed) ? run.status : `${run.status}, check failed`,
      ...parameters.map((name) => own(run.parameters, name)),
      ...results.map((name) => own(run.results, name)),
    ]),
  ];
}
