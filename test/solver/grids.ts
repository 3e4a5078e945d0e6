import { box, rectangle } from '../../solver/index.ts';
import { CELLS } from '../../solver/mesh/cell-types.ts';

export const ELEMENTS = Object.values(CELLS).filter(
  ({ dimension, shape }) => dimension >= 2 && shape !== 'pyramid',
);

export const grid = (element, cells) =>
  (CELLS[element].dimension === 2 ? rectangle : box)({ cells, element });

/** The unit square or cube with its inner corners moved, and straight edges. */
export function distortedGrid(element, cells, amount = 0.07) {
  const { shape, order, dimension, parents } = CELLS[element];
  const bump = (s) => Math.sin(Math.PI * s);
  const linear = grid(shape, cells).map((x, y, z) => {
    const push = amount * bump(x) * bump(y) * (dimension === 3 ? bump(z) : 1);
    return [x + push, y - 0.7 * push * Math.cos(3 * x), dimension === 3 ? z + 0.5 * push : 0];
  });
  return order === 1
    ? linear
    : linear.quadratic({ serendipity: [8, 15, 20].includes(parents.length) });
}
