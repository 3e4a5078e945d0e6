/** A binary heap that gives the earliest event first. */
export class EventQueue<Event extends { readonly time: number }> {
  private readonly heap: Event[] = [];

  push(event: Event): void {
    const { heap } = this;
    let k = heap.length;
    for (; k > 0 && heap[(k - 1) >> 1].time > event.time; k = (k - 1) >> 1)
      heap[k] = heap[(k - 1) >> 1];
    heap[k] = event;
  }

  pop(): Event | undefined {
    const { heap } = this;
    const first = heap[0];
    const last = heap.pop();
    if (!last || heap.length === 0) return last;
    let k = 0;
    for (let child = 1; child < heap.length; k = child, child = 2 * k + 1) {
      if (child + 1 < heap.length && heap[child + 1].time < heap[child].time) child++;
      if (heap[child].time >= last.time) break;
      heap[k] = heap[child];
    }
    heap[k] = last;
    return first;
  }
}
