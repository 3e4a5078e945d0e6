/** Links `values[image] = values[source] + jump`, which may form chains and loops. */
export interface Tie {
  readonly images: Int32Array;
  readonly sources: Int32Array;
  readonly jumps: (time: number) => Float64Array;
}

/** Reduces ties to one leader for each group of values, and the offset of each other value. */
export class TieForest {
  /** The value that each value follows; itself if it is not tied. */
  readonly leaderOf: Int32Array;
  private readonly ties: readonly Tie[];
  /** Parents come before their children. */
  private readonly branches: {
    child: number;
    parent: number;
    tie: number;
    pair: number;
    sign: number;
  }[] = [];

  constructor(valueCount: number, ties: readonly Tie[]) {
    this.ties = ties;
    this.leaderOf = new Int32Array(valueCount).map((_, k) => k);
    const branchesAt = new Map<number, TieForest['branches']>();
    const add = (parent: number, child: number, tie: number, pair: number, sign: number): void =>
      void branchesAt.set(parent, [
        ...(branchesAt.get(parent) ?? []),
        { child, parent, tie, pair, sign },
      ]);
    ties.forEach(({ images, sources }, tie) =>
      images.forEach((image, pair) => {
        add(sources[pair], image, tie, pair, 1);
        add(image, sources[pair], tie, pair, -1);
      }),
    );
    const reached = new Set<number>();
    for (const leader of branchesAt.keys()) {
      if (reached.has(leader)) continue;
      reached.add(leader);
      const queue = [leader];
      for (const value of queue) {
        for (const branch of branchesAt.get(value) ?? []) {
          if (reached.has(branch.child)) continue;
          reached.add(branch.child);
          this.leaderOf[branch.child] = leader;
          this.branches.push(branch);
          queue.push(branch.child);
        }
      }
    }
  }

  /** Each value less its leader's. */
  offsets(time: number): Float64Array {
    const jumps = this.ties.map((tie) => tie.jumps(time));
    const offsets = new Float64Array(this.leaderOf.length);
    for (const { child, parent, tie, pair, sign } of this.branches) {
      offsets[child] = offsets[parent] + sign * jumps[tie][pair];
    }
    return offsets;
  }
}
