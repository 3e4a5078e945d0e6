/**
 * Elliptic and unstructured rings
 *
 * An elliptic flaw in an elliptic body opens into a rounder cavity. Or a round one opens in an unstructured mesh, just as in a symmetric one.
 *
 * @method cavitation-fem
 * @verify body=unstructured around=32
 * @verify-full body=unstructured
 */
import {
  cavityRing,
  check,
  curve,
  normEnergy,
  parameters,
  report,
  shape,
  view,
} from 'lamella';

const { body, aspect, stretch, around } = parameters({
  body: { value: 'elliptic', choices: ['elliptic', 'unstructured'] },
  aspect: { value: 2, min: 0.25, max: 4, help: 'Of both ellipses' },
  stretch: { value: 2, min: 0 },
  around: {
    value: 64,
    integer: true,
    min: 16,
    help: 'Cells along the rim',
  },
});
view({ field: 'smaller stretch' });

const energy = normEnergy({
  kappa: 2 / 3,
  p: 1.5,
  h: '(d - 1)^2 / 2 + 1 / d',
});
const circle = (radius: number, count: number) =>
  shape.polygon(
    Array.from({ length: count }, (_, k) => {
      const angle = (2 * Math.PI * k) / count;
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    }),
  );

// The unstructured mesh of 1 < |y| < 2 is mapped onto the ring.
const size = `${64 / around} * (0.06 + 0.14 * (sqrt(x^2 + y^2) - 1))`;
const ring =
  body === 'elliptic'
    ? cavityRing({
        energy,
        flaw: [0.01 * aspect, 0.01],
        outer: [aspect, 1],
        layers: 8,
        sectors: around,
        grading: 1,
      })
    : cavityRing({
        energy,
        flaw: 0.01,
        mesh: circle(2, around)
          .subtract(circle(1, 2 * around))
          .mesh({ size, element: 'triangle' }),
      });
const state = await ring.solve({ boundary: stretch });

const { area, leastRadius, largestRadius, outline } = state.cavity;
report({
  cells: ring.cellCount,
  energy: state.energy,
  area,
  leastRadius,
  largestRadius,
});
const chart = curve('Outline of the cavity', { x: 'x', y: 'y' });
for (const [x, y] of [...outline, outline[0]]) chart.add(x, y);

if (body === 'unstructured' && stretch === 2 && around >= 32)
  check('radius', state.radius, {
    reference: 1.365491,
    tolerance: 2e-3,
    absolute: true,
    source: 'Radial equation',
  });
