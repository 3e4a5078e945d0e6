/** Runs as the archive gives them out. */
import type { Check, ParameterValue, RunEvent } from '../../solver/run/events.ts';
import type { RunError } from '../../solver/run/protocol.ts';

export type RunStatus = 'queued' | 'running' | 'finished' | 'stopped' | 'failed' | 'interrupted';

export interface NewRun {
  title: string;
  /** Where the script lay. */
  path: string;
  script: string;
  /** The parameters that the user set. */
  settings: Record<string, ParameterValue>;
}

export interface RunSummary {
  id: number;
  status: RunStatus;
  title: string;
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
}

export type RunRecord = RunSummary & NewRun;

/** An event, with a number that grows through the archive. */
export interface StoredEvent<Event extends RunEvent = RunEvent> {
  id: number;
  event: Event;
}
