import { type ShallowRef, shallowRef, watch } from 'vue';
import type { Output, RunRecord } from '../../main/api/contract.ts';
import { absorb, noOutputs, type Outputs } from '../../main/api/shared/post.ts';
import { call, isConnected, onNotice } from '../shell/connection.ts';
import { coalesce } from '../shell/feedback.ts';

/** A run with its outputs so far. */
export interface Run extends Outputs {
  record: RunRecord;
}

/** Follows a run through the archive, whether it is live or long finished. */
export function useRun(id: () => number | undefined): ShallowRef<Run | undefined> {
  const run = shallowRef<Run>();
  const follow = (wanted: number, known?: Run): Promise<Output<'runs.follow'> | undefined> =>
    call('runs.follow', { id: wanted, after: known?.lastEvent ?? 0 }).catch(() => undefined);
  const refresh = coalesce(async () => {
    const wanted = id();
    let known = run.value?.record.id === wanted ? run.value : undefined;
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
    run.value = {
      ...reply.events.reduce(absorb, { ...(known ?? noOutputs()) }),
      record: reply.run,
    };
    // Events come in pages.
    if (reply.events.length > 0) refresh();
  });
  watch(id, refresh, { immediate: true });
  onNotice('runs', refresh);
  return run;
}
