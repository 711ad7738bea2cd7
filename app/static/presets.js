// Whole settings of the options panel: `terms` by control name, and the models side by side.

const USUAL = {
  kind: "swaption",
  option_type: "payer",
  notional: "10,000,000",
  expiry: "2027-06-16",
  term: "2031-12-20",
  coupon_bp: 100,
  strike_in: "spread_bp",
  from: 90,
  to: 190,
  step: 10,
  knock_out: true,
  names: 125,
  factor: 1,
  curve: "shared",
  valuation_date: "2026-12-18",
  par_spread_bp: 60,
  recovery: 0.4,
  flat_rate: 0.037,
};
const INDEX = { ...USUAL, kind: "index_swaption", curve: "flat" };

// Example 1 of Liu and Jäckel (2005): three months into four years and nine months, on 30 names at
// 100 bp. The strike is the coupon, as it was then.
const PAPER = {
  ...INDEX,
  notional: "30,000,000",
  expiry: "2027-03-20",
  coupon_bp: "",
  names: 30,
  par_spread_bp: 100,
  flat_rate: 0.04,
};
const paperModel = (beta, correlation) => ({
  name: "displaced_diffusion",
  volatility: 0.5,
  beta,
  method: "copula",
  correlation,
});

export const PRESETS = [
  {
    label: "Single name",
    terms: USUAL,
    models: [{ name: "black" }, { name: "sabr" }, { name: "jump_diffusion" }],
  },
  {
    label: "Index",
    terms: { ...INDEX, expiry: "2027-03-17", from: 50, to: 100, step: 5 },
    models: [
      { name: "black", method: "pedersen" },
      { name: "black", method: "copula" },
      { name: "sabr", method: "adjusted_forward" },
    ],
  },
  {
    label: "Liu–Jäckel Figure 1: correlation",
    terms: { ...PAPER, from: 80, to: 240, step: 20 },
    models: [0, 0.3, 0.6, 0.9].map((correlation) => paperModel(1, correlation)),
  },
  {
    label: "Liu–Jäckel Figure 2: skew",
    terms: { ...PAPER, from: 70, to: 160, step: 10 },
    models: [0.5, 1, 1.5].map((beta) => paperModel(beta, 0.3)),
  },
];
