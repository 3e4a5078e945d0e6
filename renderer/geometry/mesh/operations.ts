/** The editor's operations on a whole mesh, as forms. */
import type { MeshEdit } from '../../../main/api/contract.ts';
import { parseList, parseNumber } from '../../shell/format.ts';

export interface Operation {
  name: string;
  /** Each field's label and first text. */
  fields: Record<string, string>;
  needsPlane?: boolean;
  edit(...texts: string[]): MeshEdit;
}

function mirror(keeps: boolean): Operation['edit'] {
  return (text) => {
    const [, axis, at] = /^([xyz])\s*=(.*)$/.exec(text.trim()) ?? [];
    if (!axis) throw new Error('Type a plane such as x = 0.');
    return { kind: 'mirror', axis: axis as 'x', at: parseNumber(at), keeps };
  };
}

export const OPERATIONS: Operation[] = [
  { name: 'Refine all', fields: {}, edit: () => ({ kind: 'refine' }) },
  { name: 'Smooth', fields: {}, edit: () => ({ kind: 'smooth' }) },
  { name: 'Make quadratic', fields: {}, edit: () => ({ kind: 'order', order: 2 }) },
  { name: 'Make linear', fields: {}, edit: () => ({ kind: 'order', order: 1 }) },
  {
    name: 'Move',
    fields: { By: '0, 0, 0' },
    edit: (by) => ({ kind: 'translate', by: parseList(by) }),
  },
  {
    name: 'Rotate',
    fields: { 'Angle, °': '90', Axis: '0, 0, 1' },
    edit: (degrees, axis) => ({
      kind: 'rotate',
      degrees: parseNumber(degrees),
      axis: parseList(axis),
    }),
  },
  {
    name: 'Scale',
    fields: { Factor: '1' },
    edit(text) {
      const factors = parseList(text);
      return {
        kind: 'scale',
        factors: factors.length === 1 ? [factors[0], factors[0], factors[0]] : factors,
      };
    },
  },
  { name: 'Mirror', fields: { Plane: 'x = 0' }, edit: mirror(false) },
  { name: 'Add the mirror image', fields: { Plane: 'x = 0' }, edit: mirror(true) },
  {
    name: 'Merge',
    fields: { 'File to add': '', Tolerance: '' },
    edit: (path, tolerance) => ({
      kind: 'merge',
      path: path.trim() || undefined,
      tolerance: tolerance.trim() ? parseNumber(tolerance) : undefined,
    }),
  },
  {
    name: 'Extrude',
    needsPlane: true,
    fields: { Height: '1', Layers: '4' },
    edit: (height, layers) => ({
      kind: 'extrude',
      height: parseNumber(height),
      layers: parseNumber(layers),
    }),
  },
  {
    name: 'Revolve about y',
    needsPlane: true,
    fields: { 'Angle, °': '360', Layers: '24' },
    edit: (degrees, layers) => ({
      kind: 'revolve',
      degrees: parseNumber(degrees),
      layers: parseNumber(layers),
    }),
  },
];
