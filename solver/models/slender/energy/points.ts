/** Quadrature points of any element: at each, named derivatives are linear in a few unknowns. */

export interface Point {
  /** Scalar unknowns. Each stands for all components of the field. */
  readonly dofs: ArrayLike<number>;
  /** For each name in turn, its coefficient on each of `dofs`. */
  readonly rows: ArrayLike<number>;
  readonly weight: number;
  readonly place?: ArrayLike<number>;
}

export interface Points {
  readonly count: number;
  readonly names: readonly string[];
  /** The number of scalar unknowns at a point. */
  readonly width: number;
  readonly dofs: Int32Array;
  readonly rows: Float64Array;
  readonly weights: Float64Array;
  /** x, y and z of each point. */
  readonly places: Float64Array;
}

export function collectPoints(
  count: number,
  names: readonly string[],
  pointAt: (index: number) => Point,
): Points {
  const width = pointAt(0).dofs.length;
  const points = {
    count,
    names,
    width,
    dofs: new Int32Array(count * width),
    rows: new Float64Array(count * width * names.length),
    weights: new Float64Array(count),
    places: new Float64Array(3 * count),
  };
  for (let index = 0; index < count; index++) {
    const { dofs, rows, weight, place } = pointAt(index);
    points.dofs.set(dofs, index * width);
    points.rows.set(rows, index * width * names.length);
    points.weights[index] = weight;
    if (place) points.places.set(place, 3 * index);
  }
  return points;
}

/** The same points with the derivatives of a second field, whose unknowns start at `offset`. */
export function joinPoints(first: Points, second: Points, offset: number): Points {
  const width = first.width + second.width;
  const names = [...first.names, ...second.names];
  const dofs = new Int32Array(first.count * width);
  const rows = new Float64Array(dofs.length * names.length);
  const copy = (own: Points, firstName: number, firstDof: number, shift: number): void => {
    for (let point = 0; point < own.count; point++)
      for (let k = 0; k < own.width; k++) {
        dofs[point * width + firstDof + k] = own.dofs[point * own.width + k] + shift;
        for (let n = 0; n < own.names.length; n++)
          rows[(point * names.length + firstName + n) * width + firstDof + k] =
            own.rows[(point * own.names.length + n) * own.width + k];
      }
  };
  copy(first, 0, 0, 0);
  copy(second, first.names.length, first.width, offset);
  return { ...first, names, width, dofs, rows };
}

/** One point at each node, whose names are the node's unknowns in turn. */
export function nodalPoints(
  names: readonly string[],
  weights: Float64Array,
  places: Float64Array,
): Points {
  const rows = names.flatMap((_, n) => names.map((_, k) => Number(n === k)));
  return collectPoints(weights.length, names, (node) => ({
    dofs: names.map((_, k) => names.length * node + k),
    rows,
    weight: weights[node],
    place: places.subarray(3 * node, 3 * node + 3),
  }));
}
