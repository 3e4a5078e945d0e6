import { CELLS } from '../../mesh/cell-types.ts';
import { type Content, repeat, type Sections } from './content.ts';
import type { Scanner } from '../scanner.ts';

const readList = <T>(scanner: Scanner, read: () => T): T[] =>
  repeat(scanner.count(scanner.size()), read);

function readEntities(scanner: Scanner, content: Content, isPartitioned: boolean): void {
  const int = (): number => scanner.int();
  repeat(4, () => scanner.count(scanner.size())).forEach((count, dimension) => {
    for (let k = 0; k < count; k++) {
      const entity = content.entity(dimension, int());
      const [parentDimension] = isPartitioned
        ? [int(), int(), readList(scanner, int)]
        : [dimension];
      repeat(dimension === 0 ? 3 : 6, () => scanner.real());
      const physicalTags = new Set(readList(scanner, int).map(Math.abs).filter(Boolean));
      // The border between two partitions inherits groups that are not of its dimension.
      entity.physicalTags = parentDimension === dimension ? [...physicalTags] : [];
      for (const tag of entity.physicalTags) content.group(dimension, tag);
      if (dimension > 0) readList(scanner, int);
    }
  });
}

function readBlocks(scanner: Scanner, readBlock: () => void): void {
  const [blocks] = repeat(4, () => scanner.size());
  for (let left = scanner.count(blocks); left > 0; left--) readBlock();
}

/** The sections of MSH 4.1. */
export const VERSION_4: Sections = {
  Entities: (scanner, content) => readEntities(scanner, content, false),
  PartitionedEntities(scanner, content) {
    scanner.size();
    readList(scanner, () => [scanner.int(), scanner.int()]);
    readEntities(scanner, content, true);
  },
  Nodes(scanner, content) {
    readBlocks(scanner, () => {
      const [dimension, , isParametric] = repeat(3, () => scanner.int());
      for (const tag of readList(scanner, () => scanner.size())) {
        content.readNode(tag);
        if (isParametric) repeat(scanner.count(dimension), () => scanner.real());
      }
    });
  },
  Elements(scanner, content) {
    readBlocks(scanner, () => {
      const [, entityTag, typeNumber] = repeat(3, () => scanner.int());
      const gmshType = content.elementType(typeNumber);
      const entity = content.entity(CELLS[gmshType.type].dimension, entityTag);
      const groups = entity.physicalTags.map((tag) => content.group(entity.dimension, tag));
      for (let left = scanner.count(scanner.size()); left > 0; left--) {
        const tag = scanner.size();
        const nodes = content.cellNodes(gmshType, () => scanner.size());
        const handle = content.cells.add(gmshType.type, nodes, { tag });
        entity.handles.push(handle);
        for (const group of groups) group.handles.push(handle);
      }
    });
  },
  Periodic(scanner, content) {
    readList(scanner, () => {
      repeat(3, () => scanner.int());
      readList(scanner, () => scanner.real());
      const pairs = readList(scanner, () => repeat(2, () => content.node(scanner.size())));
      content.periodicLinks.push(Int32Array.from(pairs.flat()));
    });
  },
};
