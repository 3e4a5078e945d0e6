import { InputError, listNames } from '../../errors.ts';
import { cellDomain, regionCells, regionDomain } from '../../fem/domain.ts';
import { interpolateAt } from '../../fem/interpolation.ts';
import type { Value } from '../../fem/place-formula.ts';
import { recoverAtNodes } from '../../fem/recovery.ts';
import { Sampler } from '../../fem/sampler.ts';
import { mul } from '../../formula/scalar.ts';
import {
  determinant,
  identity,
  plus,
  scalar,
  symmetricPart,
  vector,
} from '../../formula/tensor.ts';
import { crossProduct } from '../../linalg/small-matrix.ts';
import { locate, type Location } from '../../mesh/locate.ts';
import type { FrameField } from '../../run/events.ts';
import { DeformedState, toVector, type Vector } from './deformed-state.ts';
import { widthOf } from './inelasticity.ts';
import { internalFields, internalVariables, nodalInternal } from './internal-fields.ts';
import { type Stress, toStress } from './stress.ts';
import type { StudiedBody } from './studied-body.ts';

/** A solid in equilibrium at one time. Places are those in the undeformed body. */
export class SolidState extends DeformedState<StudiedBody> {
  private readonly stressByPart = new Map<number, Float64Array>();

  /** The stored energy of the whole body. */
  get energy(): number {
    return this.body.parts.reduce(
      (sum, part) => sum + part.sampler('energy').integrate(this.solution)[0],
      0,
    );
  }

  /** If any material depends on them. */
  nodalTemperatures(): Float64Array | undefined {
    const { space, temperature } = this.body;
    return temperature && space.valuesOf(temperature.field, this.solution.values).slice();
  }

  /** xx, yy, zz, xy, and in 3D yz and xz, for each node in turn; averaged over the node's cells. */
  nodalStresses(): Float64Array {
    const { parts, mesh } = this.body;
    return recoverAtNodes(
      parts.map((part) => part.sampler('stress')),
      this.solution,
      mesh.nodeCount,
    );
  }

  /**
   * The recovered stress at a place. Where materials meet, `region` says which side is meant.
   * @example state.stress([2000, 0, 300]).yy
   */
  stress(place: readonly number[], region?: string): Stress {
    const { mesh, space, parts, partOf, stressComponents } = this.body;
    const location = this.locate(place, region);
    const part = partOf[location.cell];
    const nodal =
      this.stressByPart.get(part) ??
      recoverAtNodes([parts[part].sampler('stress')], this.solution, mesh.nodeCount);
    this.stressByPart.set(part, nodal);
    const layout = { ...space.fields[0], components: stressComponents.length };
    return toStress(interpolateAt(mesh, location, layout, nodal));
  }

  /**
   * A material's variable at a place: one number, six (xx, yy, zz, xy, yz, xz) or nine by rows.
   * @example const [plasticStrain] = state.variable('q', [10, 0]);
   */
  variable(name: string, place: readonly number[], region?: string): number[] {
    const { body, solution } = this;
    const all = internalVariables(body);
    const variable = all.find((own) => own.name === name);
    if (!variable)
      throw new InputError(
        `No material has a variable '${name}'. They have ${listNames(all.map((own) => own.name))}.`,
      );
    const location = this.locate(place, region);
    const nodal = nodalInternal(body, variable, solution, body.partOf[location.cell]);
    const layout = { ...body.space.fields[0], components: widthOf([variable]) };
    return interpolateAt(body.mesh, location, layout, nodal);
  }

  /** @internal */
  internalFields(): FrameField[] {
    return internalFields(this.body, this.solution);
  }

  /** The moment of those forces about a point, by default the origin. */
  moment(region: string, about: readonly number[] = []): Vector {
    const { mesh, isFinite } = this.body;
    const total = [0, 0, 0];
    this.forEachReaction(region, (node, force) => {
      const arm = mesh.point(node).map((value, c) => {
        const moved =
          isFinite && c < mesh.dimension ? this.solution.values[node * mesh.dimension + c] : 0;
        return value + moved - (about[c] ?? 0);
      });
      crossProduct(arm, force).forEach((entry, i) => (total[i] += entry));
    });
    return toVector(total);
  }

  /**
   * Integrates a formula over the undeformed body, or a region of it. Besides place and time it
   * may use `u`; on cells also `F`, `J`, `eps`, `sigma`, the energy `W` and the material's variables; on a boundary `N`.
   * @example const meanStress = state.integrate('sigma.xx') / state.integrate(1);
   */
  integrate(integrand: Value, region?: string): number {
    const { mesh, space, formulas, kinematics, parts, partOf } = this.body;
    const u = vector(space.fields[0].value);
    const request = { dimensions: [mesh.dimension, mesh.dimension - 1], purpose: 'An integral' };
    const cells =
      region === undefined ? mesh.topology.bodyCells : regionCells(mesh, region, request);
    if (region !== undefined && !mesh.topology.isInBody(cells[0])) {
      const density = mul(
        kinematics.weight,
        formulas.scalar('The integrand', integrand, { u, ...formulas.boundaryScope }),
      );
      const problem = { parameters: [formulas.time], accuracy: 'fine' } as const;
      return new Sampler(space, regionDomain(mesh, region, request), problem, [density]).integrate(
        this.solution,
      )[0];
    }
    return parts.reduce(
      (sum, { displacementGradient: H, stress, energy, sampling, internal }, index) => {
        const F = plus(identity(3), H);
        const own = {
          ...internal,
          u,
          F,
          J: scalar(determinant(F)),
          eps: symmetricPart(H),
          sigma: stress,
          W: scalar(energy),
        };
        const density = mul(
          kinematics.weight,
          formulas.scalar('The integrand', integrand, { ...own, ...formulas.scope }),
        );
        const domain = cellDomain(
          mesh,
          cells.filter((cell) => partOf[cell] === index),
        );
        return (
          sum +
          new Sampler(space, domain, { ...sampling, accuracy: 'fine' }, [density]).integrate(
            this.solution,
          )[0]
        );
      },
      0,
    );
  }

  private locate(place: readonly number[], region?: string): Location {
    const { mesh } = this.body;
    const request = { dimensions: [mesh.dimension], purpose: 'A probe' };
    return locate(
      mesh,
      place,
      region === undefined ? undefined : regionCells(mesh, region, request),
    );
  }
}
