// The options panel's results: premium and volatility against strike, and the copula's defaults.

import { Chart } from "../charts/chart.js";
import { STRIKE_AXES } from "../charts/strikes.js";
import { find, html, showFigures, showTable } from "../page/dom.js";
import { fixed, inPercent, inPoints, money, percent } from "../page/format.js";
import { modelLabels } from "./models.js";

const LEAST_PROBABILITY_SHOWN = 1e-6;

const premiumChart = new Chart(find("#premium-chart"), {
  title: "Premium",
  unit: "bp of notional",
  fromZero: true,
  formatY: (value) => fixed(value, 3),
});
const volatilityChart = new Chart(find("#volatility-chart"), {
  title: "Black-equivalent volatility",
  unit: "%",
  formatY: (value) => `${fixed(value, 2)}%`,
});
const defaultsChart = new Chart(find("#defaults-chart"), {
  title: "Defaults before expiry",
  unit: "probability under the copula, log scale",
  xLabel: "Number of defaults",
  height: 180,
  logarithmic: true,
  wholeX: true,
  formatY: (value) => `${(100 * value).toPrecision(4)}%`,
});

const quote = (...parts) =>
  html(
    "span",
    { class: "quote" },
    parts.map((text) => html("span", {}, text)),
  );

function showForward(result) {
  const isIndex = "forward_price" in result;
  showFigures(find("#forward"), [
    ["Expiry", result.expiry],
    ["Maturity", result.maturity],
    ["Forward, bp", fixed(result.forward_spread_bp, 2)],
    ...(isIndex
      ? [
          ["Adjusted forward, bp", fixed(result.adjusted_forward_spread_bp, 2)],
          ["Forward price", fixed(result.forward_price, 4)],
        ]
      : [["At-the-money upfront, %", fixed(result.at_the_money_upfront_pct, 4)]]),
    ["Risky annuity", fixed(result.risky_annuity, 4)],
    ["Survival to expiry", percent(result.survival_probability, 3)],
    ["Front-end protection", money(result.front_end_protection)],
  ]);
}

/** The distribution depends on correlation alone, so models that share one share a line. */
function showDefaults(columns) {
  const byCorrelation = new Map();
  for (const { trade, results, colour } of columns) {
    const probabilities = results.find(Boolean).default_count_probabilities;
    if (!probabilities || byCorrelation.has(trade.correlation)) continue;
    const ys = probabilities.map((each) => (each < LEAST_PROBABILITY_SHOWN ? null : each));
    byCorrelation.set(trade.correlation, { name: `Correlation ${trade.correlation}`, colour, ys });
  }
  const series = [...byCorrelation.values()];
  defaultsChart.figure.hidden = !series.length;
  if (!series.length) return;
  const length = 1 + Math.max(...series.map(({ ys }) => ys.findLastIndex(Boolean)));
  const xs = Array.from({ length }, (_, count) => count);
  defaultsChart.draw({ xs, labels: xs.map((count) => `Defaults: ${count}`), series, legend: true });
}

function showByStrike(columns, xs, xLabel) {
  const axis = { xs, xLabel, labels: xs.map((strike) => `Strike ${strike}`), legend: true };
  const series = (get) =>
    columns.map(({ name, colour, results }) => ({ name, colour, ys: results.map(get) }));
  premiumChart.draw({ ...axis, series: series((result) => result?.premium_bp) });
  volatilityChart.draw({
    ...axis,
    series: series((result) => inPercent(result?.black_equivalent_volatility)),
  });

  const heading = ({ name, colour }) =>
    html("div", { class: `series-${colour}` }, [
      html("p", {}, html("i", { class: "swatch" }), name),
      quote("bp", "Amount", "Vol", "Delta"),
    ]);
  const cell = (result) =>
    quote(
      fixed(result?.premium_bp, 2),
      fixed(result?.premium, 0),
      percent(result?.black_equivalent_volatility, 1),
      inPoints(result?.greeks?.delta_pct, 1),
    );
  const rows = xs.map((strike, i) => [strike, ...columns.map(({ results }) => cell(results[i]))]);
  showTable(find("#ladder"), "Premiums by strike", [xLabel, ...columns.map(heading)], rows);
}

/** `trades` are as they were sent: every strike under the first model, then under the next. */
export function showLadder({ results }, trades, modelCount) {
  const strikeCount = trades.length / modelCount;
  const firsts = trades.filter((_, i) => i % strikeCount === 0);
  const columns = modelLabels(firsts)
    .map((name, m) => ({
      name,
      colour: m,
      trade: firsts[m],
      results: results.slice(m * strikeCount, (m + 1) * strikeCount).map(({ result }) => result),
    }))
    .filter((column) => column.results.some(Boolean));
  const priced = results.flatMap(({ result }) => result ?? []);

  if (priced.length) {
    const [unit] = Object.keys(trades[0].strike);
    const strikes = trades.slice(0, strikeCount).map(({ strike }) => strike[unit]);
    showForward(priced[0]);
    showByStrike(columns, strikes, STRIKE_AXES[unit]);
    showDefaults(columns);
  }
  const errorsOf = ({ errors, detail }) => (errors.length ? errors : [{ pointer: "", detail }]);
  return {
    warnings: priced.flatMap(({ warnings }) => warnings),
    errors: results.flatMap(({ error }) => (error ? errorsOf(error) : [])),
    state: priced.length === results.length ? "current" : priced.length ? "partial" : "failed",
  };
}
