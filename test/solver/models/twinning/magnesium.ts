export const MAGNESIUM = {
  twin: { cOverA: 1.624 },
  elasticity: { c11: 63.5e3, c33: 66.5e3, c12: 25.9e3, c13: 21.7e3, c44: 18.4e3 },
  strengths: { twin: 15, basal: 15 },
  hardening: 400,
  slipRate: 1,
  twinSpeed: 100,
  interfaceEnergy: 150,
  interfaceLength: 5,
  couplingPenalty: 5e3,
};
