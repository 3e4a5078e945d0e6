import { onActivated, onDeactivated, type ShallowRef, shallowRef, watch } from 'vue';
import type { Output, RunRecord } from '../../main/api/contract.ts';
import { absorb, noOutputs, type Outputs } from '../../main/api/shared/post.ts';
import { isActive } from '../../main/api/shared/runs.ts';
import { call, isConnected, onNotice } from '../shell/connection.ts';
import { coalesce } from '../shell/feedback.ts';
import { rest } from '../shell/rest.ts';
import { activeRuns } from '../shell/state.ts';

/** A run with its outputs so far. */
export interface Run extends Outputs {
  record: RunRecord;
}

/** A page of events this long is likely to have another behind it. */
const LONG_PAGE = 1000;
const MOST_MILLISECONDS = 1000;
/** For so long, a run without a frame is followed without rests, so that its first one shows at once. */
const EAGER_MILLISECONDS = 1000;

/** Follows a run through the archive, whether it is live or long finished. */
export function useRun(id: () => number | undefined): ShallowRef<Run | undefined> {
  const run = shallowRef<Run>();
  let eagerUntil = 0;
  const follow = (wanted: number, known?: Outputs): Promise<Output<'runs.follow'> | undefined> =>
    call('runs.follow', { id: wanted, after: known?.lastEvent ?? 0 }).catch(() => undefined);
  const refresh = coalesce(async () => {
    const wanted = id();
    let known = run.value?.record.id === wanted ? run.value : undefined;
    if (!known) eagerUntil = performance.now() + EAGER_MILLISECONDS;
    let reply = wanted === undefined ? undefined : await follow(wanted, known);
    // Resuming takes events back, so all are read anew.
    if (known && reply && reply.run.revision !== known.record.revision)
      reply = await follow(known.record.id, (known = undefined));
    if (wanted !== id()) return;
    if (!reply) {
      // The run was deleted, unless it is the connection that is gone.
      run.value = isConnected.value ? undefined : known;
      return;
    }
    if (
      known &&
      reply.events.length === 0 &&
      JSON.stringify(known.record) === JSON.stringify(reply.run)
    )
      return;
    const outputs = reply.events.reduce(absorb, { ...(known ?? noOutputs()) });
    // Drawing after each page would make a long run slow to open.
    const deadline = performance.now() + MOST_MILLISECONDS;
    while (reply.events.length >= LONG_PAGE && performance.now() < deadline) {
      const next = await follow(reply.run.id, outputs);
      if (next?.run.revision !== reply.run.revision) break;
      (reply = next).events.reduce(absorb, outputs);
    }
    // Even if another run is wanted by now, since the known one has taken these events in.
    run.value = { ...outputs, record: reply.run };
    if (reply.events.length > 0) refresh();
    if (isActive(reply.run) && (outputs.frames.length > 0 || performance.now() > eagerUntil))
      await rest(() => wanted === id() && activeRuns.value.some((own) => own.id === wanted));
  });
  watch(id, refresh, { immediate: true });
  // A page that is out of sight catches up when it is shown.
  let isShown = true;
  onDeactivated(() => (isShown = false));
  onActivated(() => {
    isShown = true;
    refresh();
  });
  onNotice('runs', () => isShown && refresh());
  return run;
}
