import { describe, expect, it } from 'vitest';
import * as M from '../../../../solver/linalg/small-matrix.ts';
import { rectangle } from '../../../../solver/mesh/structured.ts';
import { rotatedStiffness, stiffnessOf } from '../../../../solver/models/crystal/elasticity.ts';
import { constantTensor, quadraticEnergy } from '../../../../solver/models/crystal/energies.ts';
import { assignGrains } from '../../../../solver/models/crystal/grains.ts';
import { nucleusSites, readNuclei } from '../../../../solver/models/crystal/nuclei.ts';
import { latticeRotation } from '../../../../solver/models/crystal/orientation.ts';
import { variantMap } from '../../../../solver/models/crystal/variant-map.ts';
import { cubicVariants, readVariants } from '../../../../solver/models/crystal/variants.ts';

const STRAIN = M.tabulate(3, (i, j) => Math.sin(1 + i * j + i + j));
const TURN = latticeRotation({ bunge: [20, 30, 40] });

describe('lattices', () => {
  it('turn anticlockwise, however the orientation is written', () => {
    const axes = [
      [Math.sqrt(3), 1, 0],
      [0, 1, 0],
    ];
    for (const same of [{ axes }, { zyz: [10, 0, 20] }, { axis: [0, 0, 2], degrees: 30 }])
      expect(M.distanceBetween(latticeRotation(same), latticeRotation(30))).toBeLessThan(1e-14);
    expect(latticeRotation({ zyz: [90, 90, 0] })[1][2]).toBeCloseTo(1, 14);
  });

  it('keep their energy when strain and stiffness turn together', () => {
    const stiffness = stiffnessOf({ c11: 63.5, c33: 66.5, c12: 25.9, c13: 21.7, c44: 18.4 });
    const energy = (strain: M.Matrix, moduli: M.Matrix): number =>
      quadraticEnergy(constantTensor(strain), constantTensor(moduli)).value;
    expect(energy(M.rotated(STRAIN, TURN), rotatedStiffness(stiffness, TURN))).toBeCloseTo(
      energy(STRAIN, stiffness),
      10,
    );
    const aboutAxis = rotatedStiffness(stiffness, latticeRotation(17));
    expect(M.distanceBetween(aboutAxis, stiffness)).toBeLessThan(1e-12);
  });

  it('have as many variants as their symmetry allows', () => {
    const orthorhombic = M.tabulate(3, (i, j) => (i === j ? 1 + (i >> 1) : Number(i + j === 1)));
    const counts = [[1, 1, 2], M.tabulate(3, (i, j) => (i === j ? 1 : 0.1)), orthorhombic].map(
      (first) => cubicVariants(first).length,
    );
    expect(counts).toEqual([3, 4, 6]);
    expect(() => readVariants([[0.1, -0.1, 0]], 'stretch')).toThrow(/variant 1 must be a stretch/);
  });

  it('split a deformation into rotation and stretch', () => {
    const stretch = M.matrixFunction(STRAIN, Math.exp);
    const parts = M.polarDecomposition(M.multiplied(TURN, stretch));
    expect(M.distanceBetween(parts.rotation, TURN)).toBeLessThan(1e-12);
    expect(M.distanceBetween(M.matrixFunction(parts.stretch, Math.log), STRAIN)).toBeLessThan(
      1e-12,
    );
  });
});

describe('microstructure on a mesh', () => {
  const mesh = rectangle({ cells: 10, size: 10 }).nameCells('left', (x) => x < 3);

  it('has grains by region', () => {
    const { grains } = assignGrains(mesh, { orientations: { left: 45 } });
    expect(grains.map(({ cells }) => cells.length)).toEqual([70, 30]);
    expect(() => assignGrains(mesh, { orientations: 'random' })).toThrow(/grain 1/);
  });

  it('has nuclei by shape or region', () => {
    const diagonal = { centre: [5, 5], radius: [3, 0.1], orientation: 45 };
    const nuclei = readNuclei([diagonal, { region: 'left' }], 1, mesh);
    expect(nucleusSites(mesh, nuclei, 'cell').map(({ length }) => length)).toEqual([4, 30]);
    const outside = readNuclei([{ centre: [20, 0], radius: 1 }], 1);
    expect(() => nucleusSites(mesh, outside, 'node')).toThrow(/Nucleus 1 holds no node/);
  });

  it('maps the largest variant', () => {
    const fractions = [Float64Array.of(0.2, 0.3, 0.9), Float64Array.of(0.2, 0.4, 0)];
    expect([...variantMap(fractions, 'cell').values]).toEqual([0, 2, 1]);
  });
});
