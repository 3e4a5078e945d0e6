export { EXTENSIONS, geometryKind, hasExtension } from '../../../solver/formats/kinds.ts';
export { type MeasuredTable, readTable } from '../../../solver/formats/table.ts';
