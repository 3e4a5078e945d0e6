const LONGEST_WAIT = 8;

/** Spaces out the tries of a short cut that keeps failing: each failure doubles the wait. */
export class Backoff {
  private wait = 0;
  private left = 0;

  /** Counts one chance, and says whether it is to be taken. */
  isDue(): boolean {
    return this.left-- <= 0;
  }

  record(hasWorked: boolean): void {
    this.left = hasWorked ? 0 : this.wait;
    this.wait = hasWorked ? 0 : Math.min(LONGEST_WAIT, 2 * this.wait || 1);
  }
}
