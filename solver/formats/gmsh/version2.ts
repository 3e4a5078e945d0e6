import { CELLS, type CellType } from '../../mesh/cell-types.ts';
import { type Content, type Entity, repeat, type Sections } from './content.ts';
import type { Scanner } from '../scanner.ts';

function readCount(scanner: Scanner): number {
  const count = scanner.count(scanner.textInt());
  scanner.restOfLine();
  return count;
}

function readElements(scanner: Scanner, content: Content): void {
  // This version repeats an element for each of its groups; it must become one cell.
  const known = new Map<Entity, Map<string, number>>();
  const keyOf = ({ type, nodes }: { type: CellType; nodes: number[] }): string =>
    type + nodes.join();

  const readElement = (tag: number, typeNumber: number, tagCount: number): void => {
    const gmshType = content.elementType(typeNumber);
    const { type } = gmshType;
    const [physical = 0, entityTag = 0] = repeat(scanner.count(tagCount), () => scanner.int());
    const nodes = content.cellNodes(gmshType, () => scanner.int());
    const entity = content.entity(CELLS[type].dimension, entityTag);
    if (!entity.physicalTags.includes(physical) && entity.physicalTags.push(physical) === 2) {
      known.set(entity, new Map(entity.handles.map((h) => [keyOf(content.cells.cell(h)), h])));
    }
    let handle = known.get(entity)?.get(keyOf({ type, nodes }));
    if (handle === undefined) {
      entity.handles.push((handle = content.cells.add(type, nodes, { tag })));
      known.get(entity)?.set(keyOf({ type, nodes }), handle);
    }
    if (physical !== 0) content.group(entity.dimension, Math.abs(physical)).handles.push(handle);
  };

  for (let left = readCount(scanner); left > 0;) {
    if (!scanner.binary) {
      readElement(scanner.int(), scanner.int(), scanner.int());
      left--;
      continue;
    }
    const [typeNumber, count, tagCount] = [
      scanner.int(),
      scanner.count(scanner.int()),
      scanner.int(),
    ];
    for (let k = 0; k < count; k++) readElement(scanner.int(), typeNumber, tagCount);
    left -= count;
  }
}

function readNamedSets(
  scanner: Scanner,
  content: Content,
  dimension: number,
  readOne: () => number,
): void {
  for (let sets = readCount(scanner); sets > 0; sets--) {
    scanner.atEnd();
    const name = scanner.restOfLine();
    content.sets.push({ name, dimension, handles: repeat(readCount(scanner), readOne) });
  }
}

const FACE_TYPES: Record<number, CellType> = {
  3: 'triangle',
  4: 'quad',
  6: 'triangle6',
  8: 'quad8',
  9: 'quad9',
};

/** The sections of MSH 2.2, with Neper's sets of nodes and faces. */
export const VERSION_2: Sections = {
  Nodes(scanner, content) {
    for (let left = readCount(scanner); left > 0; left--) content.readNode(scanner.int());
  },
  Elements: readElements,
  Periodic(scanner, content) {
    for (let links = readCount(scanner); links > 0; links--) {
      repeat(3, () => scanner.textInt());
      if (scanner.accept('Affine')) scanner.restOfLine();
      const pairs = repeat(2 * readCount(scanner), () => content.node(scanner.textInt()));
      content.periodicLinks.push(Int32Array.from(pairs));
    }
  },
  NSets(scanner, content) {
    readNamedSets(scanner, content, 0, () =>
      content.cells.add('vertex', [content.node(scanner.textInt())], { auxiliary: true }),
    );
  },
  Fasets(scanner, content) {
    readNamedSets(scanner, content, 2, () => {
      scanner.textInt();
      const nodes = scanner
        .restOfLine()
        .split(/\s+/)
        .map((tag) => content.node(Number(tag)));
      const type = FACE_TYPES[nodes.length] as CellType | undefined;
      if (!type) throw scanner.error(`a face cannot have ${nodes.length} nodes`);
      // Neper lists a quadratic triangle's mid-side nodes first.
      const ordered = type === 'triangle6' ? [3, 4, 5, 1, 2, 0].map((k) => nodes[k]) : nodes;
      return content.cells.add(type, ordered, { auxiliary: true });
    });
  },
};
