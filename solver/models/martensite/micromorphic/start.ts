/** The variants' fractions at t = 0. */
import { briefPoint, InputError } from '../../../errors.ts';
import { cellDomain } from '../../../fem/domain.ts';
import { historyWriter } from '../../../fem/point-values.ts';
import { times } from '../../../formula/scalar.ts';
import { seededRandom } from '../../../linalg/random.ts';
import { range } from '../../../linalg/vector.ts';
import { seedOf } from '../../../stepping/options.ts';
import type { Solution } from '../../../stepping/stage-model.ts';
import { nucleusSites, readNuclei } from '../../crystal/nuclei.ts';
import { PointResults } from '../../micromorphic/point-results.ts';
import type { Specimen } from './formulation.ts';
import type { MicromorphicOptions } from './options.ts';
import { MicromorphicState } from './state.ts';

type Fractions = (place: readonly number[], cell: number) => readonly number[];

/** Refuses anything but one fraction for each variant, which together make at most 1. */
export function requireFractions(name: string, given: readonly number[], count: number): void {
  const isList = Array.isArray(given) && given.length === count;
  if (isList && given.every((x) => x >= 0) && given.reduce((a, b) => a + b) <= 1 + 1e-9) return;
  throw new InputError(
    `${name} must list ${count} fractions, one for each variant, that are not negative and make at most 1.`,
  );
}

function background(options: MicromorphicOptions, count: number): Fractions {
  const { initial } = options;
  if (initial === 'random') {
    if (count % 2 === 1)
      throw new InputError(
        `A random start pairs the variants, but there are ${count}. Give initial as a function.`,
      );
    const random = seededRandom(seedOf(options));
    return () => {
      const [first, share] = [2 * Math.floor((random() * count) / 2), 0.4 + 0.2 * random()];
      return range(count).map((k) => (k === first ? share : k === first + 1 ? 1 - share : 0));
    };
  }
  if (typeof initial === 'function') {
    return ([x, y, z = 0]) => {
      const fractions = initial(x, y, z);
      requireFractions(`initial at ${briefPoint([x, y, z])}`, fractions, count);
      return fractions;
    };
  }
  const uniform = (initial ?? range(count).map(() => 0)) as readonly number[];
  requireFractions('initial', uniform, count);
  return () => uniform;
}

function takeOver(specimen: Specimen, earlier: MicromorphicState, target: Solution): void {
  const { space, alloy } = specimen;
  const { space: old, alloy: oldAlloy } = earlier.body;
  const isAlike =
    old.mesh.nodeCount === space.mesh.nodeCount &&
    old.history.length / old.history.width === space.history.length / space.history.width &&
    oldAlloy.variantCount === alloy.variantCount &&
    oldAlloy.isMicromorphic === alloy.isMicromorphic;
  if (!isAlike)
    throw new InputError('A state to start from needs the same mesh, variants and formulation.');
  for (const k of [0, 1])
    space
      .valuesOf(space.fields[k], target.values)
      .set(old.valuesOf(old.fields[k], earlier.solution.values));
  for (const point of range(space.history.length / space.history.width)) {
    const first = point * old.history.width;
    const eta = earlier.solution.history.subarray(first, first + alloy.variantCount);
    target.history.set(eta, point * space.history.width);
  }
}

export function setStart(specimen: Specimen, options: MicromorphicOptions, target: Solution): void {
  const { mesh, space, alloy, cellSize } = specimen;
  const count = alloy.variantCount;
  const nuclei = readNuclei(options.nuclei, count, mesh);
  if (options.initial instanceof MicromorphicState) {
    if (nuclei.length > 0) throw new InputError('Nuclei cannot be added to an earlier state.');
    return takeOver(specimen, options.initial, target);
  }
  nucleusSites(mesh, nuclei, alloy.isMicromorphic ? 'cell' : 'node');
  const around = background(options, count);
  const fractionsAt: Fractions = (place, cell) => {
    const nucleus = nuclei.findLast(({ contains }) => contains(place, cell));
    if (!nucleus) return around(place, cell);
    return range(count).map((k) => (k === nucleus.variant ? nucleus.fraction : 0));
  };

  const { bodyCells } = mesh.topology;
  const domain = cellDomain(mesh, bodyCells);
  const { width, old } = space.history;
  if (alloy.isMicromorphic) {
    new PointResults(space, [], [{ domain, outputs: space.position }]).forEachPoint(
      target,
      (place, cell, point) => target.history.set(fractionsAt([...place], cell), point * width),
    );
    return;
  }
  const order = space.fields[1];
  const nodal = space.valuesOf(order, target.values);
  // A node on the edge of a nucleus's region belongs to it, whichever cell comes last.
  const cellOf = new Int32Array(mesh.nodeCount).fill(-1);
  for (const cell of bodyCells) {
    for (const node of mesh.topology.nodesOf(cell))
      if (cellOf[node] < 0 || nuclei.some(({ contains }) => contains(mesh.point(node), cell)))
        cellOf[node] = cell;
  }
  for (const node of mesh.bodyNodes())
    nodal.set(
      fractionsAt(mesh.point(node), cellOf[node]).map((x) => x * cellSize),
      node * count,
    );
  const assignments = new Map(order.value.map((slot, k) => [old[k], times(1 / cellSize, slot)]));
  historyWriter(space, domain, assignments)(target, target.history);
}
