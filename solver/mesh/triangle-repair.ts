/** Mends the poor triangles of a mesh, and leaves the others as they are. */
import type { Triangle, TriangleEditor } from './triangle-editor.ts';

export interface RepairOptions {
  /** Triangles with a smaller angle, in degrees, are worked on. */
  readonly goal: number;
  mayChange(triangle: Triangle): boolean;
  /** Nodes that stay, with the borders between them. */
  readonly locked: ReadonlySet<number>;
}

const SWEEPS = 6;
/** Edges are split above, and collapsed below, these multiples of their size. */
const [LONG, SHORT] = [1.5, 0.6];
/** A border that turns by more degrees than this keeps its node, and with it its area. */
const STRAIGHT = 12;

const edgesOf = ({ nodes }: Triangle): number[][] =>
  nodes.map((node, k) => [node, nodes[(k + 1) % 3]]);

export function repairTriangles(
  editor: TriangleEditor,
  { goal, mayChange, locked }: RepairOptions,
): void {
  const stretchOf = ([a, b]: readonly number[]): number =>
    (2 * editor.length(a, b)) / (editor.sizes[a] + editor.sizes[b]);
  const isOpenTo = (a: number, b?: number): boolean => editor.trianglesAt(a, b).every(mayChange);
  const isFree = (node: number): boolean =>
    !locked.has(node) && isOpenTo(node) && !editor.isPinned(node, STRAIGHT);
  const qualityAt = (node: number): number => editor.quality(editor.trianglesAt(node));

  const flip = (triangle: Triangle): boolean =>
    edgesOf(triangle).some(([a, b]) => editor.flip(a, b));
  const resize = (triangle: Triangle): boolean => {
    const [short, , long] = edgesOf(triangle).sort((a, b) => stretchOf(a) - stretchOf(b));
    const collapses = (node: number, into: number): boolean =>
      isFree(node) &&
      editor.neighboursOf(node).every((other) => stretchOf([other, into]) < LONG + SHORT) &&
      editor.collapse(node, into, Math.min(goal, qualityAt(node)));
    if (
      stretchOf(short) < SHORT &&
      (collapses(short[0], short[1]) || collapses(short[1], short[0]))
    )
      return true;
    const [a, b] = long;
    const isKept = locked.has(a) && locked.has(b) && editor.borderAt(a).includes(b);
    if (stretchOf(long) < LONG || isKept || !isOpenTo(a, b)) return false;
    const node = editor.split(a, b, 0.5);
    for (const own of editor.trianglesAt(node)) if (editor.triangles.has(own)) flip(own);
    return true;
  };
  const smooth = (node: number): boolean => {
    if (!isFree(node) || editor.borderAt(node).length > 0) return false;
    const around = editor.neighboursOf(node).map((other) => editor.places[other]);
    const [here, before] = [editor.places[node], qualityAt(node)];
    const centre = here.map(
      (_, c) => around.reduce((sum, place) => sum + place[c], 0) / around.length,
    );
    return [1, 0.5].some((share) =>
      editor.move(
        node,
        here.map((value, c) => value + share * (centre[c] - value)),
        before + 0.5,
      ),
    );
  };

  const isPoor = (triangle: Triangle): boolean =>
    editor.triangles.has(triangle) && mayChange(triangle) && editor.quality([triangle]) < goal;
  for (let sweep = 0, before = -1; sweep < SWEEPS && before < editor.changeCount; sweep++) {
    before = editor.changeCount;
    for (const mend of [flip, resize, (own: Triangle) => own.nodes.some(smooth)])
      for (const triangle of [...editor.triangles]) if (isPoor(triangle)) mend(triangle);
  }
}
