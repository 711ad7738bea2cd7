// The value at risk panel: the history's changes on today's book, and the profits that they give.

import { Chart } from "../charts/chart.js";
import { roundStep } from "../charts/scales.js";
import { find, firstRows, heading, html, showFigures, table } from "../page/dom.js";
import { count, whole } from "../page/format.js";
import { valuationDate } from "../page/market.js";
import { Panel } from "../page/panel.js";
import { slots } from "./files.js";
import { marketDraft, quotesDraft } from "./market.js";
import { pricedByCurrency } from "./tables.js";
import { totalsPanel, withTrades } from "./totals.js";

const MOST_BINS = 50;
const MOST_ROWS = 6;

const { confidence, horizon, spread_changes } = find("#var form.terms").elements;

/** Counts of profits between round amounts, and of those in the tail. */
function histogram(profits, tail) {
  const sorted = profits.toSorted((a, b) => a - b);
  const binWidth = roundStep(Math.max((sorted.at(-1) - sorted[0]) / MOST_BINS, 1));
  const [first, last] = [sorted[0], sorted.at(-1)].map((profit) => Math.floor(profit / binWidth));
  const starts = Array.from({ length: last - first + 1 }, (_, i) => (first + i) * binWidth);
  const [ys, tails] = [starts.map(() => 0), starts.map(() => 0)];
  sorted.forEach((profit, rank) => {
    const bin = Math.floor(profit / binWidth) - first;
    ys[bin] += 1;
    if (rank < tail) tails[bin] += 1;
  });
  return {
    xs: starts.map((start) => start + binWidth / 2),
    span: [starts[0], starts.at(-1) + binWidth],
    labels: starts.map((start) => `${whole(start)} to ${whole(start + binWidth)}`),
    series: [{ name: "Scenarios", ys, tails, binWidth }],
  };
}

function distribution(currency, totals, tail) {
  const figure = html("figure");
  const style = {
    title: "Distribution of profit",
    unit: "scenarios, with the tail in red",
    xLabel: `Profit, ${currency}`,
  };
  const chart = new Chart(figure, {
    ...style,
    shape: "histogram",
    fromZero: true,
    wholeY: true,
    formatY: whole,
  });
  const rules = [
    { x: -totals.expected_shortfall, text: "Expected shortfall" },
    { x: -totals.var, text: "Value at risk" },
  ];
  chart.draw({ ...histogram(totals.pnl, tail), rules });
  return figure;
}

function currencyBlock([currency, totals], { scenarios, tail }) {
  const figures = html("dl", { class: "figures strip" });
  showFigures(figures, [
    [`Value at risk, ${currency}`, whole(totals.var)],
    [`Expected shortfall, ${currency}`, whole(totals.expected_shortfall)],
    ["Scenarios", `${whole(scenarios)}, with ${whole(tail)} in the tail`],
  ]);
  const list = (title, headings, rows) =>
    html(
      "div",
      {},
      heading(title),
      table(`${title}, ${currency}`, headings, firstRows(rows, MOST_ROWS)),
    );
  const worst = totals.worst_dates.map(({ date, pnl }) => [date, whole(pnl)]);
  const shares = Object.entries(totals.shortfall_by_curve).map(([curve, loss]) => [
    curve,
    whole(loss),
  ]);
  const lists = [
    list("Worst days", ["Date", "Profit"], worst),
    list("Shortfall by curve", ["Curve", "Loss"], shares),
  ];
  return html(
    "div",
    { class: "stack" },
    figures,
    html("div", { class: "chart-and-lists" }, distribution(currency, totals, tail), lists),
  );
}

async function valueAtRisk(call, market) {
  const request = { ...marketDraft(market), confidence, horizon, spread_changes };
  const history = {
    ...(await quotesDraft(slots.history, "history", "history.")),
    "history.as_of": valuationDate,
  };
  return call.post("portfolio/var", { ...withTrades(request), ...history });
}

async function run(call, market) {
  if (!slots.history.isFilled)
    return { state: "idle", hint: "Add a history: a quote file with many dates." };
  const answer = await valueAtRisk(call, market);
  const priced = pricedByCurrency(answer.totals);
  find("#var-by-currency").replaceChildren(...priced.map((each) => currencyBlock(each, answer)));
  const errors = Object.entries(answer.scenario_failures).map(([curve, { dates, error }]) => ({
    detail: `${curve} is left out of ${count(dates.length, "scenario")}. ${error.detail}`,
  }));
  return {
    warnings: answer.warnings,
    errors,
    state: errors.length || answer.failed ? "partial" : "current",
  };
}

export const varPanel = new Panel(find("#var"), {
  source: totalsPanel,
  run,
  download: "value-at-risk.csv",
});
