/** The part of the contract that says what a mesh's arrays mean. It needs neither Node nor a DOM. */
export { CELLS } from '../../../solver/mesh/cell-types.ts';
export { regionName } from '../../../solver/mesh/mesh-data.ts';
export { type Facet, Topology } from '../../../solver/mesh/topology.ts';
