import type { Facet } from '../../../main/api/shared/cells.ts';
import { divisionsFor, type Layers, skinOf } from '../../../main/api/shared/post.ts';
import { placesOf } from '../../viewer/plain-layers.ts';
import type { MeshModel } from './model.ts';

/** Cells of any dimension, sides of cells, and nodes. */
export interface Marked {
  cells?: Iterable<number>;
  sides?: readonly Facet[];
  nodes?: readonly number[];
}

/** Layers that mark parts of the mesh in a colour. */
export function highlight(
  name: string,
  model: MeshModel,
  { cells = [], sides = [], nodes = [] }: Marked,
  colour: string,
  lift: number,
): Layers {
  const { topology, body, nodePlaces: places } = model;
  const pieces = [
    ...sides,
    ...Array.from(cells).flatMap((cell) => {
      const { dimension, facets } = topology.reference(cell);
      return dimension < 3 ? [{ cell, side: -1 }] : facets.map((_, side) => ({ cell, side }));
    }),
  ];
  const [points = [], lines = [], faces = []] = [0, 1, 2].map((wanted) =>
    pieces.filter(
      ({ cell, side }) => topology.reference(cell).dimension - Number(side >= 0) === wanted,
    ),
  );
  const skin = skinOf(
    model,
    { cells: faces.map(({ cell }) => cell), sides: faces.map(({ side }) => side) },
    { isFlat: true, divisions: divisionsFor(body.skin.faces.cells.length) },
  );
  const segments = lines
    .map((line) => model.nodesOf(line))
    .flatMap(([a, b, middle]) => (middle === undefined ? [a, b] : [a, middle, middle, b]));
  return {
    [`${name} points`]: {
      places,
      colour,
      width: 1,
      vertices: Int32Array.from([...nodes, ...points.flatMap((point) => model.nodesOf(point))]),
      size: 7,
      lift: lift + 6,
    },
    [`${name} lines`]: {
      places,
      colour,
      width: 2,
      vertices: Int32Array.from(segments),
      size: 4,
      lift: lift + 3,
    },
    [`${name} faces`]: {
      places: placesOf(body, skin),
      colour,
      width: 3,
      vertices: skin.triangles,
      isLit: true,
      lift,
    },
  };
}
