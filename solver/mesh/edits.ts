/** The mesh editor's changes, as plain data. */
import { InputError } from '../errors.ts';
import { refineLocally } from './bisection.ts';
import { deleteCells, moveCorners } from './editing.ts';
import { Mesh } from './mesh.ts';
import { type Selection, withoutRegion, withRegion } from './naming.ts';
import { requireVector } from './transforms.ts';

export type MeshEdit =
  | { kind: 'name'; name: string; selection: Selection }
  | { kind: 'nameRegions'; names: [name: string, members: string[]][] }
  | { kind: 'unname'; name: string }
  | { kind: 'translate'; by: number[] }
  | { kind: 'rotate'; degrees: number; axis: number[] }
  | { kind: 'scale'; factors: number[] }
  | { kind: 'mirror'; axis: 'x' | 'y' | 'z'; at: number; keeps: boolean }
  | { kind: 'merge'; path?: string; tolerance?: number }
  | { kind: 'moveNode'; node: number; to: number[] }
  | { kind: 'delete'; cells: Int32Array }
  | { kind: 'smooth' }
  | { kind: 'refine'; cells?: Int32Array }
  | { kind: 'order'; order: 1 | 2 }
  | { kind: 'extrude'; height: number; layers: number }
  | { kind: 'revolve'; degrees: number; layers: number };

export function applyEdit(mesh: Mesh, edit: MeshEdit, load: (path: string) => Mesh): Mesh {
  switch (edit.kind) {
    case 'name':
      return new Mesh(withRegion(mesh, mesh.topology, edit.name, edit.selection));
    case 'nameRegions':
      return edit.names.reduce((named, [name, members]) => named.nameRegions(name, members), mesh);
    case 'unname':
      return new Mesh(withoutRegion(mesh, edit.name));
    case 'translate':
      return mesh.translate(edit.by);
    case 'rotate':
      return mesh.rotate(edit.degrees, edit.axis);
    case 'scale':
      return mesh.scale(edit.factors);
    case 'mirror': {
      const image = mesh.mirror(edit.axis, edit.at);
      return edit.keeps ? mesh.merge(image) : image;
    }
    case 'merge':
      return mesh.merge(edit.path ? load(edit.path) : undefined, edit.tolerance);
    case 'moveNode': {
      if (!(edit.node < mesh.nodeCount)) throw new InputError(`There is no node ${edit.node + 1}.`);
      const moved = mesh.points.slice();
      moved.set(requireVector('The place', edit.to), 3 * edit.node);
      return new Mesh(moveCorners(mesh, moved));
    }
    case 'delete':
      return new Mesh(deleteCells(mesh, mesh.topology, edit.cells));
    case 'smooth':
      return mesh.smooth();
    case 'refine':
      return edit.cells ? new Mesh(refineLocally(mesh, mesh.topology, edit.cells)) : mesh.refine();
    case 'order':
      return edit.order === 1 ? mesh.linear() : mesh.quadratic();
    case 'extrude':
      return mesh.extrude({ height: edit.height, layers: edit.layers });
    case 'revolve':
      return mesh.revolve({ degrees: edit.degrees, layers: edit.layers });
  }
}
