/** The sketcher works a drawing out by the same code as the mesher. It needs neither Node nor a DOM. */
export { faceAt, OUTSIDE } from '../../../solver/geometry/arrangement.ts';
export * from '../../../solver/geometry/curves.ts';
export * from '../../../solver/geometry/plane.ts';
export { Figure } from '../../../solver/geometry/sketch/figure.ts';
export * from '../../../solver/geometry/sketch/layout.ts';
export * from '../../../solver/geometry/sketch/sketch.ts';
