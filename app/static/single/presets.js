// Whole settings of the options panel: its `terms` on a valuation date, and the models side by side.

import { expiryAfter, monthsAfter } from "../page/dates.js";

const ROLL_DAY = 20;

const usual = (date) => ({
  kind: "swaption",
  option_type: "payer",
  notional: "10,000,000",
  expiry: expiryAfter(date, 6),
  term: "5Y",
  coupon_bp: 100,
  strike_in: "spread_bp",
  from: 90,
  to: 190,
  step: 10,
  knock_out: true,
  names: "",
  factor: "",
  curve: "shared",
  index: "",
  par_spread_bp: 60,
  recovery: "40%",
  flat_rate: "3.7%",
});
const index = (date) => ({ ...usual(date), kind: "index_swaption", curve: "flat" });

// Example 1 of Liu and Jäckel (2005): three months into four years and nine months, on 30 names at
// 100 bp. The strike is the coupon, as it was then.
export const PAPER_CONTRACT = { curve: "flat", index: "", names: "30", coupon_bp: "" };
const paper = (date) => ({
  ...index(date),
  ...PAPER_CONTRACT,
  notional: "30,000,000",
  expiry: monthsAfter(date, 3, ROLL_DAY),
  term: monthsAfter(date, 60, ROLL_DAY),
  par_spread_bp: 100,
  flat_rate: "4%",
});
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
    terms: usual,
    models: [{ name: "black" }, { name: "sabr" }, { name: "jump_diffusion" }],
  },
  {
    label: "Index",
    terms: (date) => ({
      ...index(date),
      index: "CDX.NA.IG",
      expiry: expiryAfter(date, 3),
      from: 50,
      to: 100,
      step: 5,
    }),
    models: [
      { name: "black", method: "pedersen" },
      { name: "black", method: "copula" },
      { name: "sabr", method: "adjusted_forward" },
    ],
  },
  {
    label: "Liu–Jäckel Figure 1: correlation",
    terms: (date) => ({ ...paper(date), from: 80, to: 240, step: 20 }),
    models: [0, 0.3, 0.6, 0.9].map((correlation) => paperModel(1, correlation)),
  },
  {
    label: "Liu–Jäckel Figure 2: skew",
    terms: (date) => ({ ...paper(date), from: 70, to: 160, step: 10 }),
    models: [0.5, 1, 1.5].map((beta) => paperModel(beta, 0.3)),
  },
];
