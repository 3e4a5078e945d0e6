/**
 * A flat front
 *
 * An interface without strain comes to rest, and is then driven along
 * a strip. Its energy, width and speed have closed forms.
 *
 * @method martensite-micromorphic
 * @verify
 * @verify-full couplingPenalty=1000
 * @verify-full formulation=conventional
 * @verify-full formulation=conventional drive=30 threshold=10
 * @verify-full formulation=conventional drive=14 threshold=10
 * @verify-full formulation=conventional prototype=true
 */
import {
  check,
  checker,
  curve,
  micromorphicMartensite,
  parameters,
  rectangle,
  report,
  view,
} from 'lamella';

const { drive, ...choices } = parameters({
  drive: { value: 10, unit: 'MPa', min: 0, max: 30, help: '−ΔF⁰' },
  threshold: { value: 0, unit: 'MPa', min: 0, help: 'κ' },
  couplingPenalty: { value: 5000, unit: 'MPa', help: 'εμ' },
  formulation: {
    value: 'micromorphic',
    choices: ['micromorphic', 'conventional'],
  },
  prototype: { value: false, help: 'Takes the double well' },
});
const { threshold, couplingPenalty, formulation, prototype } = choices;
const [gamma, l, height] = [400, 4, 16];
view({ field: 'eta 1', edges: false });

const mesh = rectangle({ size: [64, height], cells: [192, 1] });
const strip = micromorphicMartensite(mesh, {
  ...choices,
  variants: [[1, 1]],
  elasticity: { c11: 142e3, c12: 126e3, c44: 96e3 },
  interfaceEnergy: gamma,
  interfaceLength: l,
  mobility: 1,
  boundPenalty: 1e6,
  initial: (x) => [
    (1 - Math.sin(Math.max(-1.57, Math.min(1.57, (x - 16) / l)))) / 2,
  ],
}).fix('boundary');
const rest = await strip.solve({
  until: 0.2,
  steps: 5,
  tolerance: 1e-11,
});
const profile = curve('Profile at rest', { x: 'x (nm)', y: 'Fraction' });
for (let x = 6; x <= 26; x += 0.5)
  profile.add(x, rest.fractionsAt([x, 0])[1]);
strip.chemicalEnergy(-drive);
const early = await strip.solve({ until: 0.25, steps: 15, saveEvery: 5 });
const late = await strip.solve({ until: 0.35, steps: 40, saveEvery: 5 });

const energy = rest.energies.interface / (gamma * height);
const width = (8 * rest.integrate('eta[1] * (1 - eta[1])')) / height;
const speed = (late.transformed - early.transformed) / (0.1 * height);
report({ energy, width, speed, mismatch: rest.mismatch });
const near = checker({ source: 'closed form' });
const overstress = Math.max(0, drive - Math.SQRT2 * threshold);
if (formulation === 'conventional') {
  near('energy / γ', energy, 1, 0.01);
  if (!prototype) {
    near('width', width, Math.PI * l, 0.025);
    near('speed', speed, (4 * l * overstress) / Math.PI, 0.03);
  }
} else if (!prototype && threshold === 0) {
  const barrier = (4 * gamma) / (Math.PI * l);
  const reference = { 1000: 0.9443, 5000: 0.9881 }[couplingPenalty];
  if (reference)
    check('energy / γ', energy, {
      reference,
      tolerance: 0.005,
      source: 'a 1D solve',
    });
  near(
    'largest |η − χ|',
    rest.mismatch,
    barrier / couplingPenalty / 2,
    0.1,
  );
  near('∫χ', rest.integrate('chi[1]'), rest.transformed, 1e-8);
}
