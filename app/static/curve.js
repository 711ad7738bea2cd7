// The curve panel: quotes in, hazard rates and survival probabilities out.

import { Chart } from "./chart.js";
import { find, showTable } from "./dom.js";
import { fixed, percent } from "./format.js";
import { Panel } from "./panel.js";
import { creditQuoteRow, rateQuoteRow } from "./quotes.js";
import { Rows } from "./rows.js";

const PAR_SPREADS_BP = { "1Y": 45, "2Y": 62, "3Y": 80, "5Y": 115, "7Y": 135, "10Y": 150 };
const OIS_RATES = { "1M": 0.0384, "1Y": 0.0371, "2Y": 0.0362, "5Y": 0.0368, "10Y": 0.0392 };
const YEAR_MS = 365 * 24 * 3600 * 1000;

const controls = find("#curve form.terms").elements;
const quotes = new Rows(find("#credit-quotes"), { noun: "Quote", make: creditQuoteRow });
const rates = new Rows(find("#rate-quotes"), { noun: "Rate", make: rateQuoteRow });
quotes.set(Object.entries(PAR_SPREADS_BP).map(([tenor, bp]) => ({ tenor, par_spread_bp: bp })));
rates.set(Object.entries(OIS_RATES).map(([tenor, rate]) => ({ tenor, rate })));

const overTime = { xLabel: "Years", height: 190, formatY: (value) => `${fixed(value, 4)}%` };
const hazardChart = new Chart(find("#hazard-chart"), {
  ...overTime,
  title: "Hazard rate",
  unit: "% a year",
  shape: "steps",
  fromZero: true,
});
const survivalChart = new Chart(find("#survival-chart"), {
  ...overTime,
  title: "Survival probability",
  unit: "%",
  shape: "decay",
});

/** Everything about the curve but its credit quotes. */
export function marketDraft() {
  const { valuation_date, currency, recovery, discounting, flat_rate, on_negative_hazard } = controls;
  const discount =
    discounting.value === "flat" ? { flat_rate } : { quotes: rates.all.map((row) => row.draft()) };
  return { valuation_date, currency, recovery, discount, credit: { on_negative_hazard } };
}

export function curveDraft() {
  const market = marketDraft();
  return { ...market, credit: { quotes: quotes.all.map((row) => row.draft()), ...market.credit } };
}

/** Takes a curve's own fields and quotes into the editor. The rates stay as they are. */
export function loadCurve(curve) {
  for (const name of ["valuation_date", "currency", "recovery"]) controls[name].value = curve[name];
  quotes.set(curve.credit.quotes);
  curvePanel.form.dispatchEvent(new Event("input"));
}

function show({ valuation_date, nodes, warnings }) {
  const today = { date: valuation_date, hazard_rate: nodes[0].hazard_rate, survival_probability: 1 };
  const points = [today, ...nodes];
  const xs = points.map(({ date }) => (Date.parse(date) - Date.parse(valuation_date)) / YEAR_MS);
  const labels = points.map(({ date }) => date);
  const series = (name, field) => [{ name, ys: points.map((point) => 100 * point[field]) }];
  hazardChart.draw({ xs, labels, series: series("Hazard rate", "hazard_rate") });
  survivalChart.draw({ xs, labels, series: series("Survival", "survival_probability") });

  const headings = ["Date", "Hazard rate", "Survival", "Default", "Discount factor"];
  const line = (node) => [
    node.date,
    percent(node.hazard_rate, 4),
    percent(node.survival_probability, 4),
    percent(1 - node.survival_probability, 4),
    fixed(node.discount_factor, 6),
  ];
  showTable(find("#nodes"), "Curve nodes", headings, nodes.map(line));
  return { warnings };
}

export const curvePanel = new Panel(find("#curve"), {
  route: "curves/bootstrap",
  draft: curveDraft,
  show,
});
