import { shape, thermoplastic, thermoplasticContact } from '../../../../solver/index.ts';

const tool = thermoplastic({ young: 1e4, poisson: 0.3 });
export const metal = thermoplastic({ young: 200, poisson: 0.3, yieldStress: '1 + q' });

/** A billet between rough platens, meshed apart so that their nodes do not match. */
export function upsetting(options = {}) {
  const billet = shape
    .rectangle({ size: 1 })
    .named('billet')
    .mesh({ size: 0.25, element: 'triangle' });
  const platen = shape
    .polygon(
      [
        [0, 1],
        [2, 1],
        [2, 1.5],
        [0, 1.5],
      ],
      [undefined, undefined, 'ram'],
    )
    .named('platen')
    .mesh({ size: 0.21, element: 'triangle' });
  return thermoplasticContact(billet.merge(platen), {
    materials: { billet: metal, platen: tool },
    bodies: ['platen'],
    analysis: 'axisymmetric',
    ...options,
  })
    .contact('billet', 'platen', { friction: 0.15 })
    .fix('y0', 'y');
}
