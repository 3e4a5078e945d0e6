/** Mends the triangles where they have grown poor or their pairs have slid apart (the paper's §4.3). */
import { brief, requireKnownKeys, requireWithin } from '../../../errors.ts';
import { Transfer } from '../../../fem/transfer.ts';
import { DisjointSets } from '../../../linalg/graph.ts';
import { Mesh } from '../../../mesh/mesh.ts';
import { packMesh } from '../../../mesh/packing.ts';
import { type Triangle, TriangleEditor } from '../../../mesh/triangle-editor.ts';
import { repairTriangles } from '../../../mesh/triangle-repair.ts';
import type { ContactBody } from './body.ts';
import type { Interface } from './interfaces.ts';
import { type Moment, NUMBERS } from './moment.ts';
import { findPairs, sidesOf } from './pairs.ts';
import { isCorner, NEAR, station } from './stations.ts';

export interface RemeshOptions {
  /** Remeshes once a triangle has a smaller angle. The default is 18 degrees. */
  minAngle?: number;
  /** Remeshes once a pair's nodes miss each other by this share of an edge. The default is 0.15. */
  offset?: number;
}

/** Mending goes this many degrees beyond the limit, so that it lasts for some steps. */
const ANGLE_RESERVE = 10;
/** A new node between a closed and an open one starts open, unless it lies this near to the closed. */
const CLOSED = 0.9;

export function remeshLimits(
  given: RemeshOptions | boolean = true,
): Required<RemeshOptions> | undefined {
  if (given === false) return undefined;
  const options = given === true ? {} : given;
  requireKnownKeys('remesh', options, ['minAngle', 'offset']);
  return {
    minAngle: requireWithin('minAngle', options.minAngle ?? 18, 1, 30),
    offset: requireWithin('offset', options.offset ?? 0.15, 0.01, 0.5),
  };
}

export const canRemesh = (mesh: Mesh): boolean =>
  mesh.topology.bodyCells.every((cell) => mesh.topology.reference(cell).type === 'triangle');

/** For each cell, its connected piece. */
function piecesOf({ topology, nodeCount }: Mesh): (cell: number) => number {
  const pieces = new DisjointSets(nodeCount);
  for (const cell of topology.bodyCells) {
    const [first, ...others] = topology.nodesOf(cell);
    for (const node of others) pieces.join(first, node);
  }
  return (cell) => pieces.find(topology.nodesOf(cell)[0]);
}

/** Moves the state to the editor's mesh. Its nodes' undeformed places are interpolated like a field. */
function carryOver(
  body: ContactBody,
  moment: Moment,
  editor: TriangleEditor,
): { body: ContactBody; moment: Moment } {
  const { data, nodes, triangles } = editor.finish();
  const pieceOf = piecesOf(body.mesh);
  const labelOf = (cell: number): number => pieceOf(cell) * body.parts.length + body.partOf[cell];
  const oldLabels = new Int32Array(body.mesh.topology.cellCount);
  for (const cell of body.mesh.topology.bodyCells) oldLabels[cell] = labelOf(cell);
  const from = { space: body.space, places: body.placesAt(moment.values), labels: oldLabels };
  const labels = triangles.map(({ source }) => labelOf(source));
  const transfer = new Transfer(from, {
    space: body.spaceOn(new Mesh(data)),
    places: data.points,
    labels,
  });

  const mesh = new Mesh({ ...data, points: transfer.nodal(body.mesh.points, 3) });
  const values = transfer.values(moment.values);
  nodes.forEach((_, k) =>
    [0, 1].forEach((c) => (values[2 * k + c] = data.points[3 * k + c] - mesh.points[3 * k + c])),
  );
  const released = new Float64Array(values.length);
  const numberOf = new Map(nodes.map((node, k) => [node, k]));
  for (let old = 0; old < body.mesh.nodeCount; old++) {
    let heir = old;
    while (editor.heirs.has(heir)) heir = editor.heirs.get(heir) ?? -1;
    const node = numberOf.get(heir);
    if (node !== undefined)
      for (const c of [0, 1]) released[2 * node + c] += moment.released[2 * old + c];
  }
  const closedness = transfer.nodal(moment.guesses.map(Math.sign), 1);
  const { remeshings } = NUMBERS;
  return {
    body: body.on(mesh),
    moment: {
      ...moment,
      mesh: packMesh(mesh),
      values,
      released,
      history: transfer.history(moment.history),
      startValues: transfer.values(moment.startValues),
      rate: transfer.values(moment.rate),
      sizes: Float64Array.from(nodes, (node) => editor.sizes[node]),
      guesses: transfer
        .nodal(moment.guesses, 1)
        .map((guess, k) => (closedness[k] > CLOSED ? guess : 0)),
      numbers: moment.numbers.with(remeshings, moment.numbers[remeshings] + 1),
    },
  };
}

/** Gives the body on a better mesh, with the reason, if the limits ask for one and it can be had. */
export function remesh(
  body: ContactBody,
  moment: Moment,
  interfaces: readonly Interface[],
  { minAngle, offset }: Required<RemeshOptions>,
): { body: ContactBody; moment: Moment; reason: string } | undefined {
  const places = body.placesAt(moment.values);
  const editor = new TriangleEditor(body.mesh, places, moment.sizes);
  const near = findPairs(body, interfaces, moment.values).filter(
    ({ gap, edge }) => gap < NEAR * edge,
  );
  const closed = new Set(
    near
      .filter(({ slave, gap }) => moment.guesses[slave] > 0 || gap <= 0)
      .map(({ slave }) => slave),
  );
  const offsets = near.filter(
    (pair) => pair.offset > offset * pair.edge && !isCorner(editor, pair.slave, closed),
  );

  // Elastic bodies keep their shape, so they change only where they are slaves.
  const pieceOf = piecesOf(body.mesh);
  const sliding = new Set(offsets.map(({ slave }) => pieceOf(editor.trianglesAt(slave)[0].source)));
  const canYield = ({ source }: Triangle): boolean =>
    Boolean(body.parts[body.partOf[source]].law.strength);
  const leastAngle = (): number =>
    [...editor.triangles]
      .filter(canYield)
      .reduce((least, own) => Math.min(least, editor.quality([own])), 90);
  const angle = leastAngle();
  if (offsets.length === 0 && angle >= minAngle) return undefined;

  const locked = new Set(
    near.flatMap(({ master, slave }) => (closed.has(slave) ? [master, slave] : [])),
  );
  for (const [index, own] of interfaces.entries()) {
    if (!offsets.some((pair) => pair.index === index)) continue;
    const [masters, slaves] = [own.master, own.slave].map((name) => sidesOf(body, name, places));
    const pairs = near.filter((pair) => pair.index === index);
    const stations = station(editor, {
      masters,
      slaves,
      pairs,
      closed,
      gap: own.gap,
      offset: offset / 3,
    });
    for (const node of stations) locked.add(node);
  }
  const hasMoved = editor.changeCount > 0;
  const mayChange = (triangle: Triangle): boolean =>
    canYield(triangle) || sliding.has(pieceOf(triangle.source));
  repairTriangles(editor, { goal: minAngle + ANGLE_RESERVE, mayChange, locked });
  // A sharp corner of the outline cannot be mended, and is no reason to blur the state.
  const poorCount = (own: TriangleEditor): number =>
    [...own.triangles].filter(
      (triangle) => canYield(triangle) && own.quality([triangle]) < minAngle,
    ).length;
  if (
    !hasMoved &&
    leastAngle() <= angle &&
    poorCount(editor) >= poorCount(new TriangleEditor(body.mesh, places, moment.sizes))
  )
    return undefined;
  const largest = Math.max(...offsets.map((pair) => pair.offset / pair.edge));
  const reason = hasMoved
    ? `a pair's nodes were ${brief(Number(largest.toFixed(2)))} edges apart`
    : `an angle had fallen to ${angle.toFixed(1)}°`;
  return { ...carryOver(body, moment, editor), reason };
}
