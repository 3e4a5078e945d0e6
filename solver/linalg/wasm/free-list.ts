/** First-fit allocation of ranges in an unbounded address space. */
export class FreeList {
  /** The end of the highest range ever handed out. */
  peak = 0;
  private end = 0;
  private readonly gaps: { start: number; size: number }[] = [];

  allocate(size: number): number {
    const index = this.gaps.findIndex((gap) => gap.size >= size);
    if (index < 0) {
      this.end += size;
      this.peak = Math.max(this.peak, this.end);
      return this.end - size;
    }
    const gap = this.gaps[index];
    gap.start += size;
    gap.size -= size;
    if (gap.size === 0) this.gaps.splice(index, 1);
    return gap.start - size;
  }

  release(start: number, size: number): void {
    if (size === 0) return;
    const { gaps } = this;
    let index = gaps.findIndex((gap) => gap.start > start);
    if (index < 0) index = gaps.length;
    if (gaps[index]?.start === start + size) size += gaps.splice(index, 1)[0].size;
    if (index > 0 && gaps[index - 1].start + gaps[index - 1].size === start) {
      const [before] = gaps.splice(--index, 1);
      start = before.start;
      size += before.size;
    }
    if (start + size === this.end) this.end = start;
    else gaps.splice(index, 0, { start, size });
  }
}
