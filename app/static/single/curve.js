// The curve panel: quotes in, hazard rates and survival probabilities out.

import { Chart } from "../charts/chart.js";
import { check } from "../forms/request.js";
import { Sheet } from "../forms/sheet.js";
import { fill } from "../forms/state.js";
import { find, showTable } from "../page/dom.js";
import { fixed, percent, typedPercent } from "../page/format.js";
import { discountDraft, marketForm, setValuationDate, valuationDate } from "../page/market.js";
import { Panel } from "../page/panel.js";
import { quoteRow } from "./quotes.js";

const PAR_SPREADS_BP = { "1Y": 45, "2Y": 62, "3Y": 80, "5Y": 115, "7Y": 135, "10Y": 150 };
const MOST_QUOTES = 200;
const YEAR_MS = 365 * 24 * 3600 * 1000;

export const curveForm = find("#curve form.terms");
const { currency, recovery, index, factor, on_negative_hazard } = curveForm.elements;
const quotes = new Sheet(find("#credit-quotes"), {
  noun: "Quote",
  make: quoteRow,
  most: MOST_QUOTES,
});
quotes.set(Object.entries(PAR_SPREADS_BP).map(([tenor, bp]) => ({ tenor, par_spread_bp: bp })));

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

// A factor belongs to one index.
index.addEventListener("input", ({ isTrusted }) => isTrusted && (factor.value = ""));

export const isIndexCurve = () => [index, factor].some(({ value }) => value.trim() !== "");

export function curveDraft() {
  const drafts = quotes.filled.map((row) => row.draft(isIndexCurve()));
  check(drafts.length, quotes.all[0].cells[0], "The curve needs a quote.");
  return {
    valuation_date: valuationDate,
    ...(isIndexCurve() && { index: { name: index, factor } }),
    currency,
    recovery,
    discount: discountDraft(currency.value, currency),
    credit: { quotes: drafts, on_negative_hazard },
  };
}

/** Takes a curve into the editor, but for its rates. Returns a warning if some of it has no box. */
export function loadCurve(curve) {
  const { valuation_date, currency, recovery, credit, discount, index = {}, ...others } = curve;
  const {
    name = "",
    factor = "",
    ...ofTheIndex
  } = typeof index === "string" ? { name: index } : index;
  quotes.set(credit.quotes);
  fill(curveForm, { currency, recovery: typedPercent(recovery), index: name, factor });
  setValuationDate(valuation_date);
  const lost = Object.entries({ ...others, ...ofTheIndex }).filter(
    ([, value]) => value.length !== 0,
  );
  const names = lost.map(([field]) => field.replaceAll("_", " ")).join(" and ");
  const detail = `This view prices without the curve's ${names}. The Book view leaves nothing out.`;
  return lost.length ? [{ detail }] : [];
}

function show({ valuation_date, nodes, warnings }) {
  const today = {
    date: valuation_date,
    hazard_rate: nodes[0].hazard_rate,
    survival_probability: 1,
  };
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
  follows: [marketForm],
  run: async (call) => show(await call.post("curves/bootstrap", curveDraft())),
});
