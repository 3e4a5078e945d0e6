import type { Numbering } from '../fem/numbering.ts';
import type { Support } from './conditions.ts';

/** The unknowns that some supports hold, each once. */
export const heldUnknowns = (supports: readonly Support[], { unknownOf }: Numbering): Int32Array =>
  Int32Array.from(
    new Set(supports.flatMap(({ indices }) => Array.from(indices, (k) => unknownOf[k]))),
  );
