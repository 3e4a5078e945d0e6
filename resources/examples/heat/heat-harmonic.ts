/**
 * Harmonic temperature
 *
 * The steady field exp(kπy) sin kπx from its edge values alone, to 11 digits on 16 × 16 cells.
 *
 * @method heat-optimal-stencils
 * @verify
 * @verify cellsX=8 cellsY=8
 * @verify cellsY=32
 * @verify scheme=opt2 cellsX=8 cellsY=8
 * @verify scheme=opt2 cellsY=32
 */
import { check, parameters, report, stencilHeat, view } from 'lamella';

const { waves, cellsX, cellsY, scheme } = parameters({
  waves: { value: 5, help: 'k: half waves along x' },
  cellsX: { value: 16, min: 2, integer: true },
  cellsY: { value: 16, min: 2, integer: true },
  scheme: {
    value: 'opt1',
    choices: ['opt1', 'opt2', 'opt', 'lumped', 'ige', 'mir', 'q9'],
  },
});
view({ colours: 'diverging', edges: true, height: 0.3 });

const exact = 'exp(k*pi*y) * sin(k*pi*x)';
const plate = stencilHeat({
  cells: [cellsX, cellsY],
  scheme,
  edges: { temperature: exact },
  exact,
  constants: { k: waves },
});
const { maxError, unknowns } = await plate.solve();
report({
  maxError,
  relativeError: maxError / Math.exp(Math.abs(waves) * Math.PI),
  unknowns,
});

const known: Record<string, number> = {
  'opt1 8 8': 0.2679,
  'opt1 16 16': 2.17e-5,
  'opt1 16 32': 1.937e-5,
  'opt2 8 8': 8.164e-3,
  'opt2 16 32': 5.419e-4,
};
const reference = known[`${scheme} ${cellsX} ${cellsY}`];
if (waves === 5 && reference)
  check('largest error', maxError, {
    reference,
    tolerance: 0.02,
    source: 'Example C, recomputed',
  });
