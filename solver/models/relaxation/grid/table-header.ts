/** The first line of a stored table. */
import { z } from 'zod';

const HEADER = z.object({
  format: z.string(),
  lattice: z.object({
    isDiagonal: z.boolean(),
    centre: z.array(z.number()).min(1).max(9),
    half: z.int().positive(),
    spacing: z.number().positive(),
  }),
  windowSteps: z.int().nonnegative(),
  directionCount: z.int(),
  sweeps: z.int(),
  converged: z.boolean(),
  probes: z.array(z.number().nullable()),
});

export function headerOf(line: Uint8Array): z.infer<typeof HEADER> | undefined {
  try {
    return HEADER.parse(JSON.parse(new TextDecoder().decode(line)));
  } catch {
    return undefined;
  }
}
