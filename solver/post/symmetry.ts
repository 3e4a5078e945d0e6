/** What mirroring and revolving do to the components of vectors and tensors. */
import type { ViewHint } from '../run/events.ts';

/** The axes across which an image is added. A revolved body is whole in x already. */
export const mirroredAxes = ({ mirror = '', revolve }: ViewHint, isFlat: boolean): number[] =>
  (isFlat ? [0, 1] : [0, 1, 2]).filter(
    (axis) => mirror.includes('xyz'[axis]) && !(isFlat && revolve && axis === 0),
  );

const isComponent = (name: string): boolean => /^[xyz]{1,2}$/.test(name);

/** A component changes its sign once for each of its indices that lies along the axis. */
export const changesSign = (component = '', axis: number): boolean =>
  isComponent(component) && component.split('xyz'[axis]).length % 2 === 0;

/** On a revolved body, x is radial and z runs around it. */
export const componentLabel = ({ component = '', revolve }: ViewHint): string =>
  revolve && isComponent(component)
    ? component.replaceAll('x', 'r').replaceAll('z', 'θ')
    : component;
