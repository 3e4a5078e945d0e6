// Times whole runs, archive included, with and without the system's BLAS, beside each peer at its
// fastest setting: npm run bench -- peers [ROUNDS] [EXAMPLE]...
import { findBlas } from '../../solver/linalg/direct/blas.ts';
import { scratch } from '../fixtures.ts';
import { CASES } from './peer-cases.ts';
import { medianOf, roundsAndNames } from './statistics.ts';

const { rounds, names } = roundsAndNames(3);
const settings = { 'with BLAS': {}, embedded: { LAMELLA_BLAS: 'off' } };
if (!findBlas()) {
  console.log("There is no BLAS (Debian's libopenblas0-pthread). That slows the peers unfairly.");
  delete settings['with BLAS'];
}

const place = scratch();
const table = {};
for (const [name, problem] of Object.entries(CASES)) {
  if (names.length > 0 && !names.includes(name)) continue;
  const hasPeer = problem.hasPeer();
  const runs = Object.fromEntries(Object.keys(settings).map((setting) => [setting, []]));
  const peerRuns = [];
  for (let round = 0; round < rounds; round++) {
    const ours = [];
    // The run that follows the peer's is slower by a tenth, so the settings take turns at that.
    const order = [...Object.values(settings).entries()];
    for (const [k, env] of round % 2 ? order.toReversed() : order)
      ours[k] = await problem.ours(env);
    if (hasPeer && round === 0) await problem.warmUp?.(place.folder, ours[0]);
    const theirs = hasPeer ? await problem.theirs(place.folder, ours[0]) : undefined;
    if (theirs) peerRuns.push(theirs);
    Object.values(runs).forEach((own, k) =>
      own.push({
        ...ours[k],
        ratio: ours[k].seconds / theirs?.seconds,
        gap: problem.compare(ours[k], theirs),
      }),
    );
  }
  for (const [who, own] of Object.entries({ ...runs, [problem.peer]: peerRuns }))
    if (own.length > 0)
      table[`${name}, ${who}`] = {
        s: medianOf(own, 'seconds'),
        MB: medianOf(own, 'megabytes', 0),
        ...(own[0].ratio && { ratio: medianOf(own, 'ratio') }),
        ...(own[0].gap && { 'gap of the forces': medianOf(own, 'gap', 6) }),
      };
}
place.remove();
console.log(`Medians of ${rounds} rounds on two cores. Memory is the sum of each process's peak.`);
console.table(table);
