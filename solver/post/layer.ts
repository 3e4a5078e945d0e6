/** Points, lines or triangles to draw. Places are scaled so that the body has about size 1. */
export interface Layer {
  readonly places: Float32Array;
  /** The vertices of each item: 1, 2 or 3. */
  readonly width: 1 | 2 | 3;
  readonly vertices: Int32Array;
  readonly colour?: string;
  /** From 0 to 1 along the palette, whose colours blend unless it is stepped. */
  readonly shades?: {
    readonly values: Float32Array;
    readonly onItems: boolean;
    readonly palette: readonly string[];
    readonly isStepped: boolean;
  };
  readonly opacity?: number;
  /** In pixels. */
  readonly size?: number;
  readonly isLit?: boolean;
  /** Is moved this far towards the camera, so that it covers layers in the same place. */
  readonly lift?: number;
}

export type Layers = Record<string, Layer | undefined>;

/** The shares of ambient and of diffuse light, and where the light stands as seen by the camera. */
export const LIGHT = { ambient: 0.62, diffuse: 0.42, from: [0.35, 0.55, 1] } as const;
