import type { MeshData } from '../../main/api/contract.ts';
import { regionName } from '../../main/api/shared/cells.ts';
import {
  blend,
  Body,
  BODY_COLOUR,
  INK,
  type Layers,
  type Skin,
} from '../../main/api/shared/post.ts';

export const bodyOfMesh = ({ points, blocks, regions }: MeshData): Body =>
  new Body({
    type: 'mesh',
    id: 0,
    points,
    blocks: [...blocks],
    regions: regions.map((region) => ({ ...region, name: regionName(region) })),
  });

export const placesOf = (body: Body, skin: Skin = body.skin): Float32Array =>
  body.placement.scale(blend(skin, body.points, 3));

/** A mesh at rest, without a field. */
export function plainLayers(body: Body, places = placesOf(body)): Layers {
  const { triangles, edges, outline } = body.skin;
  return {
    body: { places, width: 3, vertices: triangles, colour: BODY_COLOUR, isLit: !body.isFlat },
    edges: { places, width: 2, vertices: edges, colour: INK, opacity: 0.35, lift: 2 },
    outline: { places, width: 2, vertices: outline, colour: INK, lift: 2 },
  };
}
