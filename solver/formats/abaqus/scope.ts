import { crossProduct, unit } from '../../linalg/small-matrix.ts';
import { CELLS, type CellType } from '../../mesh/cell-types.ts';
import type { CellCollector } from '../../mesh/mesh-data.ts';
import type { PointMap } from '../../mesh/transforms.ts';
import { type Card, errorAt, fieldsOf, type Line, numbersOf, unquoted } from './cards.ts';
import { cellTypeOf, nodePlaces, sidesOfFaces } from './elements.ts';

/** The mesh that all scopes add to. */
export interface Model {
  readonly points: number[];
  readonly cells: CellCollector;
  readonly instances: Map<string, Scope>;
  readonly skipped: Set<string>;
}

/** Nodes, or handles of cells. A face is its cell's handle times 8, plus its side; 7 is the cell itself. */
export interface NamedSet {
  readonly name: string;
  readonly members: Set<number>;
}

export const WHOLE_CELL = 7;
const UNREAD = -1;

type Kind = 'node' | 'element';

/** The numbers and names of one instance, or of the file outside all instances. */
export class Scope {
  readonly sets = {
    node: new Map<string, NamedSet>(),
    element: new Map<string, NamedSet>(),
    face: new Map<string, NamedSet>(),
  };
  private readonly numbered = {
    node: new Map<number, number>(),
    element: new Map<number, number>(),
  };
  private readonly model: Model;

  constructor(model: Model) {
    this.model = model;
  }

  /** Reads kind by kind, since a card may name what a later one defines. */
  readNumbered(cards: readonly Card[], place: PointMap): void {
    let origin: PointMap = (...local) => local;
    for (const card of cards) {
      if (card.keyword === 'SYSTEM') origin = localSystem(card);
      if (card.keyword === 'NODE')
        this.readNodes(card, (...local) =>
          place(...(origin(...local) as [number, number, number])),
        );
    }
    for (const card of cards) if (card.keyword === 'ELEMENT') this.readElements(card);
  }

  readSets(cards: readonly Card[]): void {
    for (const card of cards)
      if (card.keyword === 'NSET' || card.keyword === 'ELSET') this.readSet(card);
    for (const card of cards) if (card.keyword === 'SURFACE') this.readSurface(card);
  }

  private set(kind: Kind | 'face', name: string | undefined): Set<number> {
    if (!name) return new Set();
    const set = this.sets[kind].get(name.toUpperCase()) ?? { name, members: new Set<number>() };
    this.sets[kind].set(name.toUpperCase(), set);
    return set.members;
  }

  private define(kind: Kind, number: number, index: number, line: Line): void {
    if (!Number.isInteger(number) || number < 1)
      throw errorAt(line, `${number} is no ${kind} number`);
    if (this.numbered[kind].has(number)) throw errorAt(line, `${kind} ${number} is defined twice`);
    this.numbered[kind].set(number, index);
  }

  /** What a field names: a number or a set, here or as `instance.label`. */
  private find(kind: Kind, field: string, line: Line): Iterable<number> {
    const label = unquoted(field).toUpperCase();
    const index = /^\d+$/.test(label) ? this.numbered[kind].get(Number(label)) : undefined;
    const found =
      index === undefined ? this.sets[kind].get(label)?.members : index === UNREAD ? [] : [index];
    if (found) return found;
    const [, first, rest] = /^(?:ASSEMBLY\.)?([^.]+)\.(.+)$/.exec(label) ?? [];
    const instance = this.model.instances.get(first);
    if (instance) return instance.find(kind, rest, line);
    throw errorAt(
      line,
      `${kind} ${/^\d+$/.test(label) ? label : `set '${field}'`} is used but not defined`,
    );
  }

  private readNodes({ data, parameters }: Card, place: PointMap): void {
    const { points } = this.model;
    const set = this.set('node', parameters.get('NSET'));
    const system = parameters.get('SYSTEM')?.toUpperCase();
    for (const line of data) {
      const [number, a, b = 0, c = 0] = numbersOf(line);
      if (a === undefined) throw errorAt(line, `node ${number} has no coordinates`);
      this.define('node', number, points.length / 3, line);
      set.add(points.length / 3);
      const [around, above] = [b, c].map((degrees) => (degrees * Math.PI) / 180);
      const radius = system === 'S' ? a * Math.cos(above) : a;
      if (system !== 'C' && system !== 'S') points.push(...place(a, b, c));
      else
        points.push(
          ...place(
            radius * Math.cos(around),
            radius * Math.sin(around),
            system === 'S' ? a * Math.sin(above) : c,
          ),
        );
    }
  }

  private readElements({ data, parameters, line: header }: Card): void {
    const name = parameters.get('TYPE')?.toUpperCase();
    if (!name) throw errorAt(header, '*ELEMENT needs TYPE=');
    const type = cellTypeOf(name);
    const set = this.set('element', parameters.get('ELSET'));
    if (!type) {
      this.model.skipped.add(`elements of type ${name}`);
      for (const line of data)
        if (!this.numbered.element.has(parseInt(line.text)))
          this.numbered.element.set(parseInt(line.text), UNREAD);
      return;
    }
    const places = nodePlaces(type);
    for (let k = 0; k < data.length; k++) {
      const line = data[k];
      const fields = fieldsOf(line.text);
      // Lines are continued by a comma; CalculiX does without it once a line is full.
      while (
        fields.length <= places.length &&
        k + 1 < data.length &&
        (data[k].text.endsWith(',') || fields.length >= 10)
      )
        fields.push(...fieldsOf(data[++k].text));
      // A beam may name one more node, for its orientation.
      const surplus = fields.length - 1 - places.length;
      if (surplus < 0 || surplus > (CELLS[type].dimension === 1 ? 1 : 0))
        throw errorAt(
          line,
          `a ${name} element needs ${places.length} nodes, but has ${fields.length - 1}`,
        );
      const nodes = new Array<number>(places.length);
      places.forEach((place, m) => ([nodes[place]] = this.find('node', fields[m + 1], line)));
      if (nodes.some((node) => node === undefined))
        throw errorAt(line, 'an element needs node numbers');
      const handle = this.model.cells.add(type, nodes, { tag: Number(fields[0]) });
      this.define('element', Number(fields[0]), handle, line);
      set.add(handle);
    }
  }

  private readSet({ keyword, parameters, data, line: header }: Card): void {
    const kind = keyword === 'NSET' ? 'node' : 'element';
    if (!parameters.get(keyword)) throw errorAt(header, `*${keyword} needs ${keyword}=`);
    const instance = parameters.get('INSTANCE');
    const scope = instance === undefined ? this : this.model.instances.get(instance.toUpperCase());
    if (!scope) throw errorAt(header, `there is no instance '${instance}'`);
    const set = this.set(kind, parameters.get(keyword));
    const elements = kind === 'node' ? parameters.get('ELSET') : undefined;
    for (const handle of elements ? scope.find('element', elements, header) : [])
      for (const node of this.model.cells.cell(handle).nodes) set.add(node);
    for (const line of data) {
      if (!parameters.has('GENERATE')) {
        for (const field of fieldsOf(line.text).filter(Boolean))
          for (const member of scope.find(kind, field, line)) set.add(member);
        continue;
      }
      const [first, last, step = 1] = numbersOf(line);
      if (!(last >= first && step >= 1 && [first, last, step].every(Number.isInteger)))
        throw errorAt(line, 'GENERATE needs a first number, a larger last one, and a step');
      // A range may be far wider than what exists.
      const known = scope.numbered[kind];
      const count = Math.floor((last - first) / step) + 1;
      const numbers =
        count <= known.size
          ? Array.from({ length: count }, (_, k) => first + k * step)
          : [...known.keys()];
      for (const number of numbers) {
        const index = known.get(number) ?? UNREAD;
        if (index !== UNREAD && number >= first && number <= last && (number - first) % step === 0)
          set.add(index);
      }
    }
  }

  private readSurface({ parameters, data, line: header }: Card): void {
    const [name, type = 'ELEMENT'] = [
      parameters.get('NAME'),
      parameters.get('TYPE')?.toUpperCase(),
    ];
    if (!name) throw errorAt(header, '*SURFACE needs NAME=');
    if (parameters.has('COMBINE') || (type !== 'ELEMENT' && type !== 'NODE')) {
      this.model.skipped.add(`the surface ${name}`);
      return;
    }
    const set = this.set(type === 'NODE' ? 'node' : 'face', name);
    for (const line of data) {
      const [label = '', face = ''] = fieldsOf(line.text);
      if (type === 'NODE') for (const node of this.find('node', label, line)) set.add(node);
      else
        for (const side of this.facesOf(
          [...this.find('element', label, line)],
          face.toUpperCase(),
          line,
        ))
          set.add(side);
    }
  }

  private facesOf(handles: number[], face: string, line: Line): number[] {
    const typeOf = (handle: number): CellType => this.model.cells.cell(handle).type;
    if (face === 'SPOS' || face === 'SNEG') return handles.map((handle) => 8 * handle + WHOLE_CELL);
    if (face === '') return freeFaces(this.model.cells, handles);
    return handles.map((handle) => {
      const side = sidesOfFaces(typeOf(handle))[Number(/^[SE](\d)$/.exec(face)?.[1]) - 1] as
        number | undefined;
      if (side === undefined) throw errorAt(line, `a ${typeOf(handle)} has no face '${face}'`);
      return 8 * handle + side;
    });
  }
}

/** The faces that no two of the cells share. */
function freeFaces(cells: CellCollector, handles: readonly number[]): number[] {
  const free = new Map<string, number>();
  for (const handle of handles) {
    const { type, nodes } = cells.cell(handle);
    CELLS[type].facets.forEach((facet, side) => {
      const key = facet.nodes
        .map((k) => nodes[k])
        .sort()
        .join();
      if (!free.delete(key)) free.set(key, 8 * handle + side);
    });
  }
  return [...free.values()];
}

/** *SYSTEM gives an origin, a point on the local x axis, and one in the local x–y plane. */
function localSystem({ data }: Card): PointMap {
  const [first = [], inPlane] = data.map(numbersOf);
  const origin = [0, 1, 2].map((k) => first[k] ?? 0);
  const x =
    first.length > 3
      ? unit(origin.map((value, k) => (k === 2 && !inPlane ? 0 : (first[3 + k] ?? 0) - value)))
      : [1, 0, 0];
  const z = inPlane
    ? unit(
        crossProduct(
          x,
          origin.map((value, k) => (inPlane[k] ?? 0) - value),
        ),
      )
    : [0, 0, 1];
  const y = crossProduct(z, x);
  if (!y.every(Number.isFinite))
    throw errorAt(data[0], 'the points of *SYSTEM do not span a plane');
  return (a, b, c) => origin.map((value, k) => value + a * x[k] + b * y[k] + c * z[k]);
}
