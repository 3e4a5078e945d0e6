import type { Scalar } from '../formula/scalar.ts';
import type { Domain } from './domain.ts';
import { Sampler, type Snapshot } from './sampler.ts';
import type { Space } from './space.ts';

/**
 * Returns a function that sets numbers of the history to expressions, such as formulas of place.
 * The keys of `assignments` are variables of `space.history.old`.
 */
export function historyWriter(
  space: Space,
  domain: Domain,
  assignments: ReadonlyMap<Scalar, Scalar>,
  parameters: readonly Scalar[] = [],
): (snapshot: Snapshot, target: Float64Array) => void {
  const { old, width, firstPoint, accuracy } = space.history;
  const places = [...assignments.keys()].map((key) => old.indexOf(key));
  const sampler = new Sampler(space, domain, { parameters, accuracy }, [...assignments.values()]);
  return (snapshot, target) =>
    sampler.forEachBatch(snapshot, ({ batch, rule, data }) => {
      let source = 0;
      for (const cell of batch.cells) {
        for (let point = firstPoint[cell]; point < firstPoint[cell] + rule.length; point++) {
          source++;
          for (const place of places) target[point * width + place] = data[source++];
        }
      }
    });
}
