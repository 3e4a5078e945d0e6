import { computed, shallowRef } from 'vue';
import type { Draft, Output, ShownMesh } from '../../../main/api/contract.ts';
import { hasExtension } from '../../../main/api/shared/files.ts';
import { emptySketch, layOut, type Sketch, sketchText } from '../../../main/api/shared/sketch.ts';
import { call } from '../../shell/connection.ts';
import { fileName } from '../../shell/format.ts';
import { askForPath, writeText } from '../../shell/saving.ts';
import { History, weighMesh } from '../history.ts';
import { working } from '../work.ts';

interface State {
  sketch: Sketch;
  shown?: ShownMesh;
}

/** A sketch that is being edited. */
export class SketchDocument {
  readonly history: History<State>;
  /** Stands in for the present sketch while something is dragged. */
  private readonly trial = shallowRef<Sketch>();
  readonly layout = computed(() => layOut(this.sketch));
  readonly remarks: string[];
  private readonly file = shallowRef<Omit<Draft, 'sketch'> & { saved: string }>({
    name: '',
    saved: '',
  });
  private readonly refusal = shallowRef<
    { sketch: Sketch } & Exclude<Output<'sketches.mesh'>, ShownMesh>
  >();

  /** `saved` is the sketch that needs no saving, if it is not the draft's. */
  constructor({ sketch, ...file }: Draft, saved = sketch, remarks: string[] = []) {
    this.history = new History<State>({ sketch }, weighMesh);
    this.file.value = { ...file, saved: sketchText(saved) };
    this.remarks = remarks;
  }

  static empty(): SketchDocument {
    return new SketchDocument({ name: 'untitled.sketch', sketch: emptySketch() });
  }

  /** A DXF drawing becomes a new sketch. */
  static async read(path: string): Promise<SketchDocument> {
    const { sketch, skipped, text } = await working('Reading', () =>
      call('sketches.read', { path }),
    );
    const file =
      text === undefined
        ? { name: path.replace(/\.\w+$/, '.sketch') }
        : { path, name: fileName(path), savedText: text };
    return new SketchDocument(
      { ...file, sketch },
      sketch,
      skipped.length > 0 ? [`Not read: ${skipped.join(', ')}.`] : [],
    );
  }

  get sketch(): Sketch {
    return this.trial.value ?? this.history.present.sketch;
  }

  get shown(): ShownMesh | undefined {
    return this.trial.value ? undefined : this.history.present.shown;
  }

  get name(): string {
    return this.file.value.name;
  }

  get path(): string | undefined {
    return this.file.value.path;
  }

  get isUnsaved(): boolean {
    return sketchText(this.history.present.sketch) !== this.file.value.saved;
  }

  get draft(): Draft {
    const { path, name, savedText } = this.file.value;
    return {
      path,
      name,
      savedText,
      isUnsaved: this.isUnsaved,
      sketch: this.history.present.sketch,
    };
  }

  /** What keeps the sketch from being meshed. */
  get problems(): { message: string; place?: readonly [number, number] }[] {
    const [refusal, own] = [this.refusal.value, this.layout.value.problems];
    if (own.length === 0 && refusal?.sketch === this.sketch)
      return [{ message: refusal.problem, place: refusal.place }];
    return Object.keys(this.sketch.entities).length > 0 ? [...own] : [];
  }

  /** The present sketch with a change, which is not kept. */
  with(change: (sketch: Sketch) => void): Sketch {
    const copy = structuredClone(this.history.present.sketch);
    change(copy);
    // This drops entries that were set to undefined.
    return JSON.parse(JSON.stringify(copy)) as Sketch;
  }

  /** Shows a change, until the next takes its place. */
  tryOut(change: (sketch: Sketch) => void): void {
    this.trial.value = this.with(change);
  }

  change(change: (sketch: Sketch) => void): void {
    const sketch = this.with(change);
    this.trial.value = undefined;
    if (sketchText(sketch) !== sketchText(this.sketch)) this.history.push({ sketch });
  }

  async mesh(): Promise<void> {
    const { sketch } = this.history.present;
    const reply = await working('Meshing', () => call('sketches.mesh', { sketch }));
    if ('problem' in reply) {
      this.refusal.value = { sketch, ...reply };
      if (this.problems.length === 0) throw new Error(reply.problem);
    } else if (sketch === this.sketch) this.history.push({ sketch, shown: reply });
  }

  async save(asksForName = false): Promise<boolean> {
    let path = this.path && !asksForName ? this.path : await askForPath(this.path ?? this.name);
    if (path === undefined) return false;
    if (!hasExtension(path, '.sketch')) path += '.sketch';
    const text = sketchText(this.history.present.sketch);
    const expected = path === this.path ? this.file.value.savedText : undefined;
    if (!(await writeText({ path, text, expected, origin: { kind: 'new' } }))) return false;
    this.file.value = { path, name: fileName(path), savedText: text, saved: text };
    return true;
  }
}
