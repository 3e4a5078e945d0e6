/** Gives a slave surface a node across from each master node that it touches. */
import { difference } from '../../../linalg/lists.ts';
import { dotProduct } from '../../../linalg/small-matrix.ts';
import type { TriangleEditor } from '../../../mesh/triangle-editor.ts';
import { isFacing, type Pair, type Side } from './pairs.ts';

export interface Stationing {
  readonly masters: ReadonlyMap<number, readonly Side[]>;
  readonly slaves: ReadonlyMap<number, readonly Side[]>;
  readonly pairs: readonly Pair[];
  readonly closed: ReadonlySet<number>;
  /** The interface's own gap, with what is left of an interference that is still being closed. */
  readonly gap: number;
  /** The offset, in edges, that a pair may keep. */
  readonly offset: number;
}

/** Surfaces nearer than this share of an edge may touch in the next step. */
export const NEAR = 0.3;
/** A corner this near to a master node is its partner, since a node between would make a sliver. */
const CORNER_REACH = 0.35;
/** A free surface that turns by more degrees has a corner. */
const CORNER = 35;

/** Between closed neighbours the master gives the shape, so only a name can pin a node there. */
export function isCorner(
  editor: TriangleEditor,
  node: number,
  closed: ReadonlySet<number>,
): boolean {
  const isPressed = editor.borderAt(node).every((other) => closed.has(other));
  return editor.isPinned(node, isPressed ? 180 : CORNER);
}

/** Returns the nodes that now stand across from master nodes. */
export function station(editor: TriangleEditor, given: Stationing): Set<number> {
  const { masters, slaves, pairs, gap, offset } = given;
  const closed = new Set(given.closed);
  const partners = new Map<number, number>();
  const stations = new Set<number>();
  const edges = [...slaves].flatMap(([node, sides]) =>
    sides.filter(({ nodes }) => nodes[0] === node),
  );

  for (const [master, sides] of masters) {
    const place = editor.places[master];
    const feet = edges
      .filter(({ normal }) => isFacing(normal, sides))
      .map((edge) => {
        const [from, to] = edge.nodes.map((node) => editor.places[node]);
        const [along, apart] = [difference(to, from), difference(place, from)];
        const share = Math.min(1, Math.max(0, dotProduct(apart, along) / dotProduct(along, along)));
        const miss = apart.map((entry, c) => entry - share * along[c]);
        return {
          edge,
          share,
          distance: Math.hypot(...miss),
          gap: dotProduct(miss, edge.normal) + gap,
        };
      });
    if (feet.length === 0) continue;
    const foot = feet.reduce((best, own) => (own.distance < best.distance ? own : best));
    const reach = Math.min(...sides.map((side) => side.reach));
    if (foot.distance > NEAR * reach + Math.abs(gap)) continue;
    const [a, b] = foot.edge.nodes;
    const [end, share] = foot.share < 0.5 ? [a, foot.share] : [b, 1 - foot.share];
    const miss = (share * editor.length(a, b)) / reach;
    const isKept = stations.has(end) || isCorner(editor, end, closed);
    let node = end;
    if (miss > (isKept ? CORNER_REACH : offset)) {
      node = editor.split(a, b, foot.share);
      const halves = [
        [a, node],
        [node, b],
      ].map((nodes) => ({ ...foot.edge, nodes }));
      edges.splice(edges.indexOf(foot.edge), 1, ...halves);
      // The edge was a chord of the master's surface, and its new node belongs on that.
      if ((closed.has(a) && closed.has(b)) || foot.gap < 0) {
        editor.move(
          node,
          place.map((value, c) => value + gap * foot.edge.normal[c]),
          0,
        );
        closed.add(node);
      }
    }
    partners.set(master, node);
    stations.add(node);
  }

  const orphans = pairs.filter(({ master, slave }) => partners.has(master) && !stations.has(slave));
  for (const { slave, gap: own, edge } of orphans) {
    if (own > NEAR * edge || isCorner(editor, slave, closed)) continue;
    editor
      .borderAt(slave)
      .filter((other) => stations.has(other))
      .sort((a, b) => editor.length(slave, a) - editor.length(slave, b))
      .some((other) => editor.collapse(slave, other, 0));
  }
  return stations;
}
