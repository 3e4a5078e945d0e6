/** A number for each unordered pair of nodes. A list at each node is much faster than a Map. */
export class PairTable {
  private readonly heads: Int32Array;
  /** For each entry: the larger node, the value, and the next entry of the smaller node. */
  private readonly entries: number[] = [];

  constructor(nodeCount: number) {
    this.heads = new Int32Array(nodeCount).fill(-1);
  }

  get(a: number, b: number): number | undefined {
    const { entries } = this;
    for (let entry = this.heads[Math.min(a, b)]; entry >= 0; entry = entries[entry + 2])
      if (entries[entry] === Math.max(a, b)) return entries[entry + 1];
    return undefined;
  }

  set(a: number, b: number, value: number): void {
    const low = Math.min(a, b);
    this.heads[low] = this.entries.push(Math.max(a, b), value, this.heads[low]) - 3;
  }
}
