/** Closed centrelines from torus numbers, braid words and names. */
import { InputError, requireCount, requireKnownKeys, requirePositive } from '../../../errors.ts';
import { commonDivisor } from '../../../linalg/lists.ts';
import { range } from '../../../linalg/vector.ts';
import type { Centreline } from './centreline.ts';
import { curveThrough, elementCount, parametricCurve } from './curves.ts';
import { BRAID_WORDS } from './knot-table.ts';

export interface TorusKnotOptions {
  /** How often the curve goes round the axis, and round the tube. */
  windings: number;
  lobes: number;
  /** The defaults are 2 and 1. */
  majorRadius?: number;
  minorRadius?: number;
  elements?: number;
}

/** The curve ((R + r cos ns) cos ps, (R + r cos ns) sin ps, r sin ns), at equal steps of s. */
export function torusKnot(options: TorusKnotOptions): Centreline {
  requireKnownKeys('torusKnot', options, [
    'windings',
    'lobes',
    'majorRadius',
    'minorRadius',
    'elements',
  ]);
  const [p, n] = [requireCount('windings', options.windings), requireCount('lobes', options.lobes)];
  const R = requirePositive('majorRadius', options.majorRadius ?? 2);
  const r = requirePositive('minorRadius', options.minorRadius ?? 1);
  if (commonDivisor(p, n) > 1)
    throw new InputError(
      `windings and lobes must have no common divisor, or the curve runs over itself; ${p} and ${n} have ${commonDivisor(p, n)}.`,
    );
  if (R <= r) throw new InputError(`majorRadius must exceed the minor radius, ${r}, but is ${R}.`);
  return parametricCurve('d = R + r*cos(n*s); [d*cos(p*s), d*sin(p*s), r*sin(n*s)]', {
    elements: options.elements,
    range: [0, 2 * Math.PI],
    closed: true,
    constants: { p, n, R, r },
  });
}

export interface BraidOptions {
  /** Between neighbouring strands. The default is 1. */
  strandDistance?: number;
  /** Between two strands where they cross. The default is 0.8 of `strandDistance`. */
  crossingDistance?: number;
  /** By default an element is half as long as the smaller distance. */
  elements?: number;
}

const POINTS_IN_A_LETTER = 12;

/**
 * The closure of a braid, laid round the z axis. A crosses the first two strands, B the second and
 * third, and so on; a small letter crosses them the other way.
 * @example braidKnot('AbAb')
 */
export function braidKnot(word: string, options: BraidOptions = {}): Centreline {
  requireKnownKeys('braidKnot', options, ['strandDistance', 'crossingDistance', 'elements']);
  if (typeof word !== 'string' || !/^[a-z]+$/i.test(word))
    throw new InputError(`A braid word consists of letters, such as 'AbAb', but is '${word}'.`);
  const spacing = requirePositive('strandDistance', options.strandDistance ?? 1);
  const height = requirePositive('crossingDistance', options.crossingDistance ?? 0.8 * spacing);
  const letters = Array.from(word, (letter) => ({
    inner: letter.toLowerCase().charCodeAt(0) - 'a'.charCodeAt(0),
    sign: letter < 'a' ? 1 : -1,
  }));
  const strands = 2 + Math.max(...letters.map(({ inner }) => inner));
  const innermost = spacing * Math.max(1, letters.length / 4);
  const points: number[][] = [];
  let [strand, rounds] = [0, 0];
  do {
    letters.forEach(({ inner, sign }, k) => {
      const shift = strand === inner ? 1 : strand === inner + 1 ? -1 : 0;
      for (const t of range(POINTS_IN_A_LETTER).map((point) => point / POINTS_IN_A_LETTER)) {
        const angle = (2 * Math.PI * (k + t)) / letters.length;
        const radius = innermost + spacing * (strand + shift * Math.sin((Math.PI * t) / 2) ** 2);
        const z = (sign * shift * height * Math.sin(Math.PI * t) ** 2) / 2;
        points.push([radius * Math.cos(angle), radius * Math.sin(angle), z]);
      }
      strand += shift;
    });
    rounds++;
  } while (strand !== 0);
  if (rounds < strands)
    throw new InputError(
      `The braid '${word}' closes to a link of several loops: one uses only ${rounds} of its ${strands} strands.`,
    );
  const line = curveThrough(points, { closed: true });
  const usual = Math.ceil((2 * line.length) / Math.min(spacing, height));
  return line.resample(elementCount(options.elements ?? usual));
}

const COMMON_NAMES = new Map([
  ['trefoil', '3_1'],
  ['figure-eight', '4_1'],
  ['cinquefoil', '5_1'],
  ['three-twist', '5_2'],
  ['stevedore', '6_1'],
]);

/**
 * A prime knot of up to ten crossings, by its place in Rolfsen's table or its common name.
 * @example namedKnot('8_10')
 */
export function namedKnot(name: string, options: BraidOptions = {}): Centreline {
  const key = COMMON_NAMES.get(String(name).toLowerCase()) ?? String(name);
  const [, crossings, index] = /^(\d+)[_-](\d+)$/.exec(key) ?? [];
  const word = BRAID_WORDS.get(Number(crossings))?.[Number(index) - 1];
  if (word) return braidKnot(word, options);
  const ranges = [...BRAID_WORDS].map(([count, { length }]) =>
    length > 1 ? `${count}_1 to ${count}_${length}` : `${count}_1`,
  );
  throw new InputError(
    `There is no knot '${name}'. The table has ${[...ranges, ...COMMON_NAMES.keys()].join(', ')}.`,
  );
}
