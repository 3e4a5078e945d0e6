import type { ConditionsEvent, MeshEvent } from '../../solver/run/events.ts';
import type { RunError, StartMessage } from '../../solver/run/protocol.ts';
import { SolverProcess } from './solver-process.ts';

export interface Preview {
  mesh?: MeshEvent;
  conditions: ConditionsEvent['conditions'];
  error?: RunError;
}

/** Runs scripts up to their first solve, one at a time. Nothing is archived. */
export class Previewer {
  private process?: SolverProcess;

  async preview(start: Omit<StartMessage, 'type'>): Promise<Preview> {
    this.cancel();
    const preview: Preview = { conditions: [] };
    this.process = new SolverProcess({ ...start, type: 'start', isPreview: true }, (event) => {
      if (event.type === 'mesh') preview.mesh = event;
      if (event.type === 'conditions') preview.conditions = event.conditions;
    });
    const { error } = await this.process.outcome;
    return { ...preview, error };
  }

  cancel(): void {
    this.process?.stop(0);
  }
}
