import { beforeEach, describe, expect, test } from 'vitest';
import { fftCell, misfitSphere } from '../../../../solver/index.ts';
import { record } from '../../recorder.ts';

let run;
beforeEach(() => void (run = record({ records: false })));

const [mu, lambda] = [25, 37.5];
const elasticity = { mu, lambda };
const ball = (transformation, more = {}) => ({
  shape: { centre: [4, 4, 3], radius: 2.6 },
  transformation,
  ...more,
});
const small = (options) => fftCell({ cells: [9, 8, 6], elasticity, ...options });

describe('equilibrium', () => {
  test('mixed control gives the uniaxial Cauchy stress of the closed form', async () => {
    const state = await fftCell({ cells: 2, elasticity })
      .load({ stress: { xx: 5 }, others: 'free' })
      .solve();
    const { xx, yy } = state.deformation;
    const strain = (xx * xx - 1) / 2;
    expect((yy * yy - 1) / 2).toBeCloseTo(-0.3 * strain, 10);
    expect((xx * 65 * strain) / (yy * yy)).toBeCloseTo(5, 8);
  });

  test("Hencky's law is linear in the logarithm of a stretch", async () => {
    const state = await fftCell({ cells: 2, elasticity, law: 'hencky' })
      .load({ deformation: { zz: '1 - t/2' }, others: 'free' })
      .solve({ steps: 2 });
    expect(state.nominalStress.zz).toBeCloseTo((65 * Math.log(0.5)) / 0.5, 7);
    expect(state.deformation.xx).toBeCloseTo(0.5 ** -0.3, 9);
  });

  test('layers with a contrast of 100 act in series', async () => {
    const stiff = { mu: 100 * mu, lambda: 100 * lambda };
    const inclusions = [{ shape: { normal: 'y', from: 0, to: 5 }, elasticity: stiff }];
    const state = await fftCell({ cells: [2, 15, 1], elasticity, inclusions })
      .load({ deformation: { xy: 1e-6 } })
      .solve();
    expect(state.nominalStress.xy / 1e-6).toBeCloseTo(mu / (2 / 3 + 1 / 300), 4);
  });

  test('a compatible field of Fi leaves no stress', async () => {
    const transformation = (x, y) => [
      [1, 0.2 * Math.cos((2 * Math.PI * y) / 8), 0],
      [0, 1, 0],
      [0.1 * Math.sin((2 * Math.PI * x) / 9), 0, 1],
    ];
    const state = await small({ transformation }).solve();
    expect(state.mean('P : P')).toBeLessThan(1e-16);
    expect(state.value('F.xy', [0.5, 0.5, 0.5])).toBeCloseTo(0.2 * Math.cos(Math.PI / 8), 9);
  });

  test.each(['stVenantKirchhoff', 'hencky'])(
    'the mean stress is the derivative of the relaxed energy: %s',
    async (law) => {
      const crystal = { c11: 170, c12: 120, c44: 75 };
      const inclusion = ball([1.05, 0.98, 1], { elasticity: crystal, orientation: 30 });
      const cell = small({ law, inclusions: [inclusion] });
      const at = (xy) => cell.load({ deformation: { xy } }).solve({ tolerance: 1e-9 });
      const [low, high] = [await at(0.0499), await at(0.0501)];
      const slope = (high.energies.elastic - low.energies.elastic) / (2e-4 * 9 * 8 * 6);
      expect(slope).toBeCloseTo((low.nominalStress.xy + high.nominalStress.xy) / 2, 6);
      expect(Math.abs(high.hillMandelGap)).toBeLessThan(1e-9);
    },
  );

  test("the radial solution tends to Eshelby's", () => {
    const { stress } = misfitSphere({ elasticity, stretch: 1 + 1e-5 / 3 });
    expect(stress(0).radial / 1e-5).toBeCloseTo(-20.635, 2);
    expect(stress(2).radial / stress(0).radial).toBeCloseTo(1 / 8, 4);
    expect(stress(2).hoop / stress(2).radial).toBeCloseTo(-1 / 2, 4);
  });

  test('a solve that fails says why', async () => {
    const crushed = fftCell({ cells: 2, elasticity }).load({ deformation: { xx: 0.4 } });
    await expect(crushed.solve()).rejects.toThrow(/below 0.58.*'hencky'/);
    await expect(
      small({ inclusions: [ball(1.1)] }).solve({ maxIterations: 1, cutBacks: 0 }),
    ).rejects.toThrow(/still has a residual/);
  });
});

describe('twins', () => {
  const variant = (sign) => ({ direction: [1, 0, 0], normal: [0, 1, 0], shear: sign * 0.1 });
  const boundary = { energy: 0.5, width: 4 };
  const nucleus = (x, own) => ({ centre: [x, 6, 0.5], radius: 4, variant: own });
  const pair = (more = {}) =>
    fftCell({
      cells: [15, 12, 1],
      elasticity,
      twins: {
        variants: [variant(1), variant(-1)],
        nuclei: [nucleus(4, 1), nucleus(11, 2)],
        penalty: 6,
        ...boundary,
        ...more,
      },
    }).load({ deformation: { xy: 0.06 } });

  test('the energy falls, and the variant that the load favours wins', async () => {
    const energies = [];
    const onStep = ({ energies: own }) => energies.push(own.elastic + own.interface);
    const state = await pair().solve({ until: 3, onStep, tolerance: 1e-5 });
    expect(energies.length).toBeGreaterThan(10);
    expect(energies).toEqual(energies.toSorted((a, b) => b - a));
    expect(energies.at(-1)).toBeLessThan(energies[0]);
    expect(state.twin(1).volume).toBeGreaterThan(3 * state.twin(2).volume);
  });

  test('the pull-back measures energy and speed in the deformed body', async () => {
    // A twin without shear is stretched across its boundaries, from a profile that is too wide.
    const stretch = 1.25;
    const relaxed = async (pullBack, spacing, xx) => {
      const initial = (x) => 0.5 + 0.4 * Math.cos((2 * Math.PI * x) / (45 * spacing));
      const variants = [{ ...variant(0), initial }];
      // The wells stay per undeformed volume, so the plain cell needs them per deformed volume.
      const twins = { variants, pullBack, barrier: pullBack ? stretch : 1, gradient: 2 };
      return fftCell({ cells: [45, 1, 1], spacing: [spacing, 1, 1], elasticity, twins })
        .load({ deformation: { xx } })
        .solve({ until: 0.2, steps: 40 });
    };
    const [pulled, plain] = [await relaxed(true, 0.4, stretch), await relaxed(false, 0.5, 1)];
    expect(pulled.energies.interface / plain.energies.interface).toBeCloseTo(1, 3);
    expect(pulled.values('twin')[8]).toBeCloseTo(plain.values('twin')[8], 3);
  });

  test('steps are of the first order', async () => {
    const initial = (x) => 0.5 + 0.3 * Math.cos((2 * Math.PI * x) / 15);
    const twins = { variants: [{ ...variant(1), initial }], ...boundary };
    const [a, b, c] = await Array.fromAsync([80, 160, 320], async (steps) => {
      const cell = fftCell({ cells: [15, 1, 1], elasticity, twins });
      return (await cell.solve({ until: 0.5, steps })).twin().volume;
    });
    expect(Math.log2((a - b) / (b - c))).toBeCloseTo(1, 1);
  });

  test('a boundary that the grid cannot hold gives a warning', () => {
    pair({ width: 1 });
    expect(run.warnings()).toEqual([expect.stringContaining('only 1 voxels wide')]);
  });

  test.each([
    [() => pair({ penalty: undefined }), /need a penalty/],
    [() => pair({ barrier: 1 }), /either barrier and gradient, or energy and width/],
    [() => pair({ anisotropy: { normal: -2 } }), /mobility of variant 1 negative/],
    [() => pair({ variants: [{ ...variant(1), normal: [1, 1, 0] }] }), /leaves its plane/],
    [() => pair().load({ deformation: { xx: 1 }, stress: { xx: 0 } }), /gives both/],
    [() => small({ inclusions: [ball(-1)] }), /inclusion 1 must be positive/],
    [() => small({ inclusions: [{ shape: { voxels: [1] } }] }), /must have 432 numbers/],
    [() => small({ inclusions: [{ shape: { where: () => false } }] }), /holds no voxel/],
    [() => small({ cells: 1024 }), /needs about \d+\.\d GB/],
  ])('bad input is refused: %#', (build, message) => expect(build).toThrow(message));
});
