/** Where supports and loads act, and which way, for the preview. */
import { type Domain, domainDimension } from '../fem/domain.ts';
import { Sampler, type Snapshot } from '../fem/sampler.ts';
import type { Space } from '../fem/space.ts';
import { type Scalar, ZERO } from '../formula/scalar.ts';
import { range } from '../linalg/vector.ts';
import type { Glyphs } from '../run/events.ts';
import type { Support } from './conditions.ts';

const placesOf = ({ mesh }: Space, nodes: Int32Array): Float64Array =>
  new Float64Array(3 * nodes.length).map(
    (_, k) => mesh.points[3 * nodes[Math.floor(k / 3)] + (k % 3)],
  );

export function supportGlyphs(
  space: Space,
  { region, field, component, nodes, target }: Support,
  time: number,
): Glyphs {
  const values = target?.at(time);
  const isVector = field.components === space.dimension;
  const isMoved = values?.some((value) => value !== 0) ?? false;
  const vectors = new Float64Array(3 * nodes.length).map((_, k) =>
    isVector && k % 3 === component ? (isMoved && values ? values[Math.floor(k / 3)] : 1) : 0,
  );
  const label = `${isVector ? 'xyz'[component] : field.name} ${isMoved ? 'prescribed' : 'held'}`;
  return {
    kind: isMoved ? 'motion' : 'support',
    region,
    label,
    places: placesOf(space, nodes),
    vectors,
  };
}

export function tieGlyphs(space: Space, pairs: Int32Array): Glyphs {
  const places = placesOf(space, pairs);
  return {
    kind: 'tie',
    region: 'periodic',
    label: 'tied',
    places,
    vectors: new Float64Array(places.length),
  };
}

/** One arrow for each face or cell: the mean of the load there. */
export function loadGlyphs(
  space: Space,
  load: { kind: string; region: string; domain: Domain; fluxes: ReadonlyMap<Scalar, Scalar> },
  snapshot: Snapshot,
): Glyphs {
  const { value: keys } = space.fields[0];
  const density = range(3).map(
    (axis) => (keys.length === space.dimension && load.fluxes.get(keys[axis])) || ZERO,
  );
  const isOnBoundary = domainDimension(load.domain) === space.dimension - 1;
  const outputs = [space.position, density, isOnBoundary ? space.normal : []].flatMap((own) =>
    range(3).map((axis) => own[axis] ?? ZERO),
  );
  const problem = { parameters: [...snapshot.parameters.keys()], accuracy: 'mass' } as const;
  const [places, vectors, normals]: number[][] = [[], [], []];
  const width = 1 + outputs.length;
  new Sampler(space, load.domain, problem, outputs).forEachBatch(snapshot, ({ data, rule }) => {
    for (let first = 0; first < data.length; first += width * rule.length) {
      const sum = (term: (row: number) => number): number =>
        rule.reduce((total, _, k) => total + term(first + width * k), 0);
      const means = outputs.map(
        (_, k) => sum((row) => data[row] * data[row + 1 + k]) / sum((row) => data[row]),
      );
      places.push(...means.slice(0, 3));
      // A load enters the residual with a minus sign.
      vectors.push(...means.slice(3, 6).map((mean) => -mean));
      normals.push(...means.slice(6));
    }
  });
  return {
    kind: 'load',
    region: load.region,
    label: load.kind,
    places: Float64Array.from(places),
    vectors: Float64Array.from(vectors),
    normals: isOnBoundary ? Float64Array.from(normals) : undefined,
  };
}
