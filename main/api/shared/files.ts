export { EXTENSIONS, geometryKind, hasExtension } from '../../../solver/formats/kinds.ts';
