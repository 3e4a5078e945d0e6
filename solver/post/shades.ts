import type { ColourScale } from './colours.ts';
import type { Layer } from './layer.ts';
import type { Values } from './quantities.ts';
import type { Sheet } from './sheet.ts';

/** The colours of a sheet. With values on cells, the sheet's own are the signs that mirroring gave them. */
export function shadesOf(
  { cellOf, triangles, values: own }: Sheet,
  { location, values }: Values,
  { shade, palette, kind }: ColourScale,
): Layer['shades'] {
  const isStepped = kind === 'categorical';
  const onItems = location === 'cell' || isStepped;
  const shades = new Float32Array(onItems ? cellOf.length : own.length);
  for (let k = 0; k < shades.length; k++) {
    if (!onItems) shades[k] = shade(own[k]);
    else if (location === 'cell') shades[k] = shade(values[cellOf[k]] * own[triangles[3 * k]]);
    else {
      // Blending two categories would show those between them, so a triangle takes what most corners have.
      const [a, b, c] = [0, 1, 2].map((corner) => shade(own[triangles[3 * k + corner]]));
      shades[k] = b === c ? b : a;
    }
  }
  return { values: shades, onItems, palette, isStepped };
}
