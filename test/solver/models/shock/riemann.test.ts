import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { plateImpact, shockRiemann } from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';
import { integral, material, pressureOf, shot } from './materials.ts';

beforeEach(() => void record());

const MATERIALS = {
  'the stand-in': material,
  'a stiff dense phase': {
    ld: material.ld,
    hd: { density: 11000, soundSpeed: 9000, slope: 1, critical: 2e9 },
  },
  'a small volume jump': { ld: material.ld, hd: { ...material.ld, density: 7900, critical: 12e9 } },
  'a soft dense phase': {
    ld: material.ld,
    hd: { density: 7900, soundSpeed: 3300, slope: 1.1, critical: 9e9 },
  },
};

const share = fc.integer({ min: 0, max: 20 }).map((k) => k / 20);
const states = ({ ld, hd }) =>
  fc
    .tuple(fc.boolean(), share, fc.integer({ min: -500, max: 500 }))
    .map(([isDense, own, velocity]) => ({
      phase: isDense ? 'HD' : 'LD',
      pressure: isDense ? hd.critical + 30e9 * own : ld.critical * own,
      velocity,
    }));

function expectAdmissible(own, { kind, speed, ahead, behind }) {
  const phaseOf = ({ phase }) => own[phase.toLowerCase()];
  for (const { phase, pressure, density } of [ahead, behind]) {
    expect(pressureOf(phaseOf({ phase }), 1 / density) / 1e9).toBeCloseTo(pressure / 1e9, 8);
    expect(
      (phase === 'LD' ? 1 : -1) * (pressure - phaseOf({ phase }).critical),
    ).toBeLessThanOrEqual(0);
  }
  const [dp, du] = [behind.pressure - ahead.pressure, behind.velocity - ahead.velocity];
  const flux = speed * own.ld.density;
  if (kind === 'fan') {
    const p = (v) => pressureOf(phaseOf(ahead), v);
    const sound = (v) => Math.sqrt((p(v * (1 - 1e-6)) - p(v * (1 + 1e-6))) / (2e-6 * v));
    expect(Math.sign(speed) * du).toBeCloseTo(
      -integral(sound, 1 / ahead.density, 1 / behind.density),
      2,
    );
  } else {
    expect(flux * (1 / behind.density - 1 / ahead.density) + du).toBeCloseTo(0, 3);
    expect((flux * du - dp) / 1e9).toBeCloseTo(0, 6);
  }
  if (kind !== 'contact' && Math.abs(dp) > 1)
    expect(dp > 0).toBe(['shock', 'forward'].includes(kind));
}

test.each(
  Object.keys(MATERIALS).flatMap((name) => [
    [name, 'fans'],
    [name, 'jumps'],
  ]),
)(
  'for %s with %s, waves are ordered, join up, and keep the jump conditions',
  (name, rarefactions) => {
    const [own, kinds] = [MATERIALS[name], new Set()];
    const holds = (left, right) => {
      const waves = shockRiemann(own, left, right, { rarefactions });
      let [state, place] = [left, -Infinity];
      for (const wave of waves) {
        const [first, second] =
          wave.speed < 0 ? [wave.ahead, wave.behind] : [wave.behind, wave.ahead];
        expect([first.phase, first.pressure]).toEqual([state.phase, state.pressure]);
        expect(first.velocity).toBeCloseTo(state.velocity, 3);
        expect(Math.min(wave.speed, wave.tailSpeed)).toBeGreaterThan(place - 1e-4);
        expectAdmissible(own, wave);
        [state, place] = [second, Math.max(wave.speed, wave.tailSpeed)];
        kinds.add(wave.kind);
      }
      expect([state.phase, state.pressure]).toEqual([right.phase, right.pressure]);
      expect(state.velocity).toBeCloseTo(right.velocity, 3);
    };
    fc.assert(fc.property(states(own), states(own), holds), { seed: 2, numRuns: 150 });
    const release = rarefactions === 'fans' ? 'fan' : 'release';
    expect(kinds).toEqual(new Set(['shock', release, 'forward', 'contact', 'backward']));
  },
);

test('the regime changes at the two speeds that bound the split wave', () => {
  const [least, most] = shot(1000).splitSpeeds;
  const speeds = [least * 0.9999, least * 1.0001, most * 0.9999, most * 1.0001];
  expect(speeds.map((speed) => shot(speed).regime)).toEqual([
    'shock',
    'split',
    'split',
    'overdriven',
  ]);
  expect(shot(1000).waves[1].ahead.pressure).toBe(material.ld.critical);
});

test('a flyer of another material matches impedances', () => {
  const ld = { density: 2700, soundSpeed: 5300, slope: 1.4 };
  const [{ behind }] = shot(600, { flyer: { ld } }).waves;
  const hugoniot = ({ density, soundSpeed, slope }, u) => density * (soundSpeed + slope * u) * u;
  expect(behind.pressure / hugoniot(material.ld, behind.velocity)).toBeCloseTo(1, 10);
  expect(behind.pressure / hugoniot(ld, 600 - behind.velocity)).toBeCloseTo(1, 10);
});

test.each([
  [{ ...material, hd: { ...material.hd, density: 7800 } }, /volume jump must be positive/],
  [{ ...material, hd: { ...material.hd, critical: 14e9 } }, /must not be the higher/],
  [{ ...material, hd: { ...material.hd, critical: -1e12 } }, /outside the range/],
  [{ ...material, ld: { ...material.ld, slope: -1 } }, /slope of the target's LD/],
  [{ ...material, ld: { ...material.ld, c0: 1 } }, /does not take 'c0'/],
  [{ ld: material.ld }, /no hd phase/],
  [{ ld: { density: 1000, soundSpeed: 100, slope: 0.5 } }, /beyond its equation of state/],
])('a bad material is refused: %#', (own, message) => {
  expect(() => plateImpact({ material: own, speed: 1000, thickness: 1 })).toThrow(message);
});

test('states that do not exist, and tension without bound, are refused', () => {
  const rest = { phase: 'LD', pressure: 0, velocity: 0 };
  expect(() => shockRiemann(material, { ...rest, phase: 'HD' }, rest)).toThrow(/does not exist/);
  expect(() => shockRiemann(material, rest, { ...rest, velocity: 1e4 })).toThrow(/Spall/);
});
