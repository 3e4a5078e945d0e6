import { InputError } from '../../errors.ts';
import { firstDependentRow } from '../../linalg/dense.ts';
import { DisjointSets } from '../../linalg/graph.ts';
import { range } from '../../linalg/vector.ts';
import { diagonalOf } from '../../mesh/mesh-data.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { Conditions } from '../../stepping/conditions.ts';
import type { Analysis } from './kinematics.ts';

interface Mode {
  readonly name: string;
  at(place: readonly number[], component: number): number;
}

const slide = (axis: number): Mode => ({
  name: `move along ${'xyz'[axis]}`,
  at: (_, c) => Number(c === axis),
});

function turn(axis: number, name: string): Mode {
  const [j, k] = [(axis + 1) % 3, (axis + 2) % 3];
  return { name, at: (place, c) => (c === j ? -place[k] : c === k ? place[j] : 0) };
}

function modesOf(analysis: Analysis): Mode[] {
  if (analysis === 'axisymmetric') return [slide(1)];
  if (analysis !== '3d') return [slide(0), slide(1), turn(2, 'rotate in its plane')];
  return [
    ...range(3).map(slide),
    ...range(3).map((axis) => turn(axis, `rotate (about ${'xyz'[axis]})`)),
  ];
}

/**
 * Refuses a body with a connected part that its supports and ties leave free to move. Parts with
 * `touching` pairs of nodes count as one.
 */
export function requireSupported(
  mesh: Mesh,
  analysis: Analysis,
  { supports, tiedNodes }: Pick<Conditions, 'supports' | 'tiedNodes'>,
  touching: Int32Array = new Int32Array(),
): void {
  const { bodyCells, nodes } = mesh.topology;
  const parts = new DisjointSets(mesh.nodeCount);
  for (const cell of bodyCells) {
    for (let k = nodes.start[cell] + 1; k < nodes.start[cell + 1]; k++)
      parts.join(nodes.items[k - 1], nodes.items[k]);
  }
  for (const pairs of [...tiedNodes, touching])
    for (let k = 0; k < pairs.length; k += 2) parts.join(pairs[k], pairs[k + 1]);

  // For each part, the Gram matrix of the rigid motions as the constraints see them.
  const modes = modesOf(analysis);
  const grams = new Map<number, { cell: number; gram: number[][] }>();
  for (const cell of bodyCells) {
    const part = parts.find(nodes.items[nodes.start[cell]]);
    if (!grams.has(part)) grams.set(part, { cell, gram: modes.map(() => modes.map(() => 0)) });
  }
  const size = diagonalOf(mesh.boundingBox);
  const motions = (node: number, component: number): number[] => {
    const origin = mesh.point(parts.find(node));
    const place = mesh.point(node).map((value, axis) => (value - origin[axis]) / size);
    return modes.map((mode) => mode.at(place, component));
  };
  const restrain = (node: number, row: number[]): void =>
    grams
      .get(parts.find(node))
      ?.gram.forEach((sums, i) => row.forEach((entry, j) => (sums[j] += row[i] * entry)));
  for (const { nodes: held, component } of supports)
    for (const node of held) restrain(node, motions(node, component));
  for (const pairs of tiedNodes) {
    for (let k = 0; k < pairs.length; k += 2) {
      for (const component of range(mesh.dimension)) {
        const source = motions(pairs[k + 1], component);
        restrain(
          pairs[k],
          motions(pairs[k], component).map((entry, m) => entry - source[m]),
        );
      }
    }
  }

  for (const { cell, gram } of grams.values()) {
    const largest = Math.max(...gram.map((row, k) => row[k]));
    const free = firstDependentRow(gram, 1e-13 * largest);
    if (free < 0) continue;
    const subject =
      grams.size > 1
        ? `Of the body's ${grams.size} separate parts, the one with ${mesh.describeCell(cell)}`
        : 'The body';
    throw new InputError(
      `${subject} is not supported: it is free to ${modes[free].name} as a rigid body. ` +
        'Hold it with fix or move; mesh.namePoint names a single node.',
    );
  }
}
