/** The messages between the application and a solver child. */
import type { Checkpoint, InputFile, ParameterValue, RunEvent, StartEvent } from './events.ts';

export interface StartMessage {
  type: 'start';
  /** Where the script counts as lying. The file need not exist. */
  path: string;
  text: string;
  settings: Record<string, ParameterValue>;
  /** Stand in for files on the disk, when an archived run is repeated. */
  storedFiles: InputFile[];
  start?: StartEvent;
  /** When the run is resumed: its checkpoints, which the child fetches as it needs them. */
  checkpoints?: { id: number; solve: number }[];
  /** The run's share of the machine. `LAMELLA_THREADS` overrules it. */
  threads?: number;
  /** Ends the script at its first solve, after showing the mesh with its supports and loads. */
  isPreview?: boolean;
}

export type ParentMessage =
  StartMessage | { type: 'stop' } | { type: 'fetched'; checkpoint: Checkpoint };

/** Why a run failed, and where. Lines and columns count from 1. */
export interface RunError {
  message: string;
  /** The path from the script's folder, if the place is in a file that the script imports. */
  file?: string;
  line?: number;
  column?: number;
  /** Only for errors that are not the user's mistake. */
  stack?: string;
}

export interface EndMessage {
  type: 'end';
  status: 'finished' | 'stopped' | 'failed';
  error?: RunError;
}

export type ChildMessage = RunEvent | EndMessage | { type: 'fetch'; id: number };
