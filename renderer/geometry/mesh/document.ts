import { shallowRef } from 'vue';
import type { Input, MeshEdit, ShownMesh } from '../../../main/api/contract.ts';
import { geometryKind, hasExtension } from '../../../main/api/shared/files.ts';
import { call } from '../../shell/connection.ts';
import { fileName } from '../../shell/format.ts';
import { askForPath, mayOverwrite } from '../../shell/saving.ts';
import { History, weighMesh } from '../history.ts';
import { working } from '../work.ts';

export type VolumeOptions = Input<'meshes.read'>['options'];

interface State {
  shown?: ShownMesh;
  /** How Gmsh made the mesh, and the names that were given to its CAD faces. */
  options: VolumeOptions;
  faceNames: [string, string[]][];
  /** Whether reading the source with these options and names gives this mesh. */
  isRepeatable: boolean;
}

/** A mesh that is being edited. */
export class MeshDocument {
  readonly history: History<State>;
  /** The file that it came from. */
  readonly source?: string;
  private readonly file = shallowRef<{ name: string; saved: State; notes: string[] }>();
  private readonly firstName: string;
  private readonly first: State;

  constructor(name: string, shown?: ShownMesh, source?: string) {
    this.first = { shown, options: {}, faceNames: [], isRepeatable: source !== undefined };
    this.history = new History(this.first, weighMesh);
    this.firstName = name;
    this.source = source;
  }

  /** A `.geo` file is a program, so it waits until the user runs it. */
  static async read(path: string): Promise<MeshDocument> {
    const label = geometryKind(path) === 'cad' ? 'Gmsh is meshing' : 'Reading';
    const shown = hasExtension(path, '.geo')
      ? undefined
      : await working(label, () => call('meshes.read', { path, options: {} }));
    return new MeshDocument(path, shown, path);
  }

  get shown(): ShownMesh | undefined {
    return this.history.present.shown;
  }

  get path(): string | undefined {
    return this.file.value?.name ?? this.source;
  }

  get name(): string {
    return fileName(this.path ?? this.firstName);
  }

  get remarks(): string[] {
    return [
      ...(this.shown?.remarks ?? []),
      ...(this.isSavedAsIs ? (this.file.value?.notes ?? []) : []),
    ];
  }

  /** Whether it was saved from here, and has not changed since. */
  get isSavedAsIs(): boolean {
    return this.file.value?.saved === this.history.present;
  }

  get isUnsaved(): boolean {
    const { present } = this.history;
    return (
      !this.isSavedAsIs &&
      present !== this.first &&
      !(present.isRepeatable && present.faceNames.length === 0)
    );
  }

  edit(edit: MeshEdit): Promise<void> {
    return working('Editing', async () => {
      const { shown, options, faceNames, isRepeatable } = this.history.present;
      if (!shown) return;
      const added = edit.kind === 'nameRegions' ? edit.names : [];
      const replaced = 'name' in edit ? [edit.name] : added.map(([name]) => name);
      this.history.push({
        shown: await call('meshes.edit', { mesh: shown.mesh, edit }),
        options,
        faceNames: [...faceNames.filter(([name]) => !replaced.includes(name)), ...added],
        isRepeatable: isRepeatable && edit.kind === 'nameRegions',
      });
    });
  }

  /** Meshes the source anew. Names of CAD faces carry over. */
  remesh(options: VolumeOptions): Promise<void> {
    return working('Gmsh is meshing', async () => {
      const { faceNames } = this.history.present;
      const made = await call('meshes.read', { path: this.source ?? '', options });
      const named =
        faceNames.length === 0
          ? made
          : await call('meshes.edit', {
              mesh: made.mesh,
              edit: { kind: 'nameRegions', names: faceNames },
            });
      this.history.push({
        shown: { ...named, remarks: made.remarks },
        options,
        faceNames,
        isRepeatable: true,
      });
    });
  }

  /** A file from elsewhere may hold more than a mesh, so it is never replaced unasked. */
  async save(asksForName = false): Promise<boolean> {
    const saved = this.history.present;
    const own = this.file.value?.name;
    const suggestion =
      own ??
      this.firstName.replace(
        /\.\w+$/,
        hasExtension(this.firstName, '.msh') ? ' edited.msh' : '.msh',
      );
    const path =
      own && !asksForName ? own : await askForPath(suggestion, 'It may end in .msh, .inp or .vtu.');
    if (path === undefined || !saved.shown) return false;
    const { mesh } = saved.shown;
    const write = (force: boolean): Promise<string[] | 'conflict'> =>
      working('Saving', () => call('meshes.write', { path, mesh, force }));
    let notes = await write(path === own);
    if (notes === 'conflict' && (await mayOverwrite(`${path} exists already.`)))
      notes = await write(true);
    if (notes === 'conflict') return false;
    this.file.value = { name: path, saved, notes };
    return true;
  }
}
