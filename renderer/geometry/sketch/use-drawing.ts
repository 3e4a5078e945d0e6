import { computed, type ComputedRef, type Ref, ref, shallowRef, type ShallowRef, watch } from 'vue';
import { boxOf, distance, extentOf, Figure, type Sketch } from '../../../main/api/shared/sketch.ts';
import { messageOf } from '../../shell/feedback.ts';
import { dropUnused } from './changes.ts';
import type { SketchDocument } from './document.ts';
import { type Entry, Pen, type Tool } from './tools.ts';

export interface Drawing {
  tool: ShallowRef<Tool | undefined>;
  prompt: ComputedRef<string | undefined>;
  problem: Ref<string>;
  /** The sketch with the entries so far, whose points the pointer snaps to. */
  started: ComputedRef<Figure | undefined>;
  /** The sketch as it would be if the pointer's place were the last entry. */
  ghost: ComputedRef<Figure | undefined>;
  /** Returns whether the entry was taken. */
  enter(entry: Entry): boolean;
  /** Ends a line or a spline, and drops anything else that is half drawn. Returns whether there was any. */
  finish(): boolean;
}

/** The tool in hand, and the entries that it has got so far. */
export function useDrawing(
  document: SketchDocument,
  pointer: () => Entry | undefined,
  onMade: (key: string) => void,
): Drawing {
  const tool = shallowRef<Tool>();
  const entries = shallowRef<Entry[]>([]);
  const problem = ref('');
  watch([tool, () => document.history.present], () => ([entries.value, problem.value] = [[], '']), {
    flush: 'sync',
  });

  const isEnough = (all: Entry[]): boolean =>
    all.length >= (tool.value?.prompts.length ?? Infinity);
  function build(sketch: Sketch, all: Entry[]): string {
    const pen = new Pen(sketch, all);
    // A half-drawn figure shows as its first point.
    if (!tool.value || !isEnough(all)) return all.length > 0 ? pen.point() : '';
    const known = new Set(Object.keys(sketch.points));
    const key = tool.value.build(pen);
    dropUnused(
      sketch,
      Object.keys(sketch.points).filter((own) => !known.has(own) && !key.startsWith(own)),
    );
    return key;
  }
  const tryOut = (all: Entry[]): Figure =>
    new Figure(document.with((sketch) => build(sketch, all)));

  function commit(all: Entry[]): void {
    let key = '';
    document.change((sketch) => (key = build(sketch, all)));
    entries.value = [];
    onMade(key);
  }

  /** The start of a line or a spline, if an entry returns to it. */
  function closing(before: Figure, given: Entry): Entry | undefined {
    const [first] = entries.value;
    if (!tool.value?.isOpenEnded || entries.value.length < 3) return undefined;
    const newIn = (figure: Figure, old: Figure): string =>
      [...figure.places.keys()].find((key) => !old.places.has(key)) ?? '';
    const point = ('point' in first && first.point) || newIn(before, document.layout.value.figure);
    const after = tryOut([...entries.value, given]);
    const [place, reached] = [
      before.places.get(point),
      'place' in given ? given.place : after.places.get(newIn(after, before)),
    ];
    const tolerance = 1e-9 * extentOf(boxOf(before.places.values()));
    return place && reached && distance(place, reached) <= tolerance ? { place, point } : undefined;
  }

  function enter(given: Entry): boolean {
    try {
      const before = tryOut(entries.value);
      const closes = closing(before, given);
      const all = [...entries.value, closes ?? given];
      const known = new Set(before.problems.map(({ message }) => message));
      const mistake = tryOut(all).problems.find(({ message }) => !known.has(message));
      if (mistake) throw mistake;
      problem.value = '';
      if (closes || (isEnough(all) && !tool.value?.isOpenEnded)) commit(all);
      else entries.value = all;
      return true;
    } catch (error) {
      problem.value = messageOf(error);
      return false;
    }
  }

  function finish(): boolean {
    const all = entries.value;
    if (isEnough(all)) commit(all);
    [entries.value, problem.value] = [[], ''];
    return all.length > 0;
  }

  const ghost = computed(() => {
    if (entries.value.length === 0) return undefined;
    const entry = pointer();
    return tryOut(entry ? [...entries.value, entry] : entries.value);
  });
  const started = computed(() => (entries.value.length > 0 ? tryOut(entries.value) : undefined));
  const prompt = computed(() =>
    tool.value?.prompts.at(Math.min(entries.value.length, tool.value.prompts.length - 1)),
  );
  return { tool, prompt, problem, started, ghost, enter, finish };
}
