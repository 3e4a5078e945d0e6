import { shallowRef } from 'vue';

/** States that never change, of which one is the present. */
export class History<State> {
  private readonly line = shallowRef<{ states: State[]; index: number }>({ states: [], index: 0 });
  private readonly weigh: (state: State) => number;

  /** The oldest states are forgotten once all together weigh more than 1. */
  constructor(first: State, weigh: (state: State) => number) {
    this.line.value = { states: [first], index: 0 };
    this.weigh = weigh;
  }

  get present(): State {
    return this.line.value.states[this.line.value.index];
  }

  /** Whether it can go back, with −1, or forward again, with 1. */
  canGo(step: number): boolean {
    return this.line.value.index + step in this.line.value.states;
  }

  go(step: number): void {
    if (this.canGo(step))
      this.line.value = { ...this.line.value, index: this.line.value.index + step };
  }

  push(state: State): void {
    const states = [...this.line.value.states.slice(0, this.line.value.index + 1), state];
    let weight = states.reduce((sum, own) => sum + this.weigh(own), 0);
    while (weight > 1 && states.length > 2) weight -= this.weigh(states.shift() as State);
    this.line.value = { states, index: states.length - 1 };
  }
}

const NODES_KEPT = 5_000_000;

export const weighMesh = ({ shown }: { shown?: { mesh: { points: Float64Array } } }): number =>
  1e-4 + (shown?.mesh.points.length ?? 0) / (3 * NODES_KEPT);
