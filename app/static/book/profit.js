// The profit panel: what the book made since an earlier day of the history, and why.

import { waterfall } from "../charts/waterfall.js";
import { errorTable } from "../forms/reading.js";
import { Derived } from "../forms/request.js";
import { rephrased } from "../forms/wording.js";
import { weekdayBefore } from "../page/dates.js";
import { find, heading, html, showTable } from "../page/dom.js";
import { whole } from "../page/format.js";
import { today } from "../page/market.js";
import { Panel } from "../page/panel.js";
import { slots } from "./files.js";
import { BAD_ROW_HEADINGS, marketDraft, readCurves, readSurfaces } from "./market.js";
import { pricedByCurrency } from "./tables.js";
import { totalsPanel, withTrades } from "./totals.js";
import { named } from "./warnings.js";

/** In the order that the service revalues. */
const PARTS = {
  carry: "Carry",
  time: "Time",
  roll_down: "Roll-down",
  defaults: "Defaults",
  rates: "Rates",
  recovery: "Recovery",
  spreads: "Spreads",
  volatility: "Volatility",
};

const { since } = find("#profit form.terms").elements;

function currencyBlock([currency, totals], day) {
  const steps = Object.entries(PARTS).map(([part, label]) => [label, totals[part]]);
  const title = heading(`Profit in ${currency}`, `from ${day} to ${today()}`);
  return html("div", {}, title, waterfall(`Profit in ${currency}`, steps, totals.pnl));
}

function showByCurve(byCurve) {
  const curves = Object.entries(byCurve).sort(([, a], [, b]) => Math.abs(b.pnl) - Math.abs(a.pnl));
  const line = ([label, own]) => [
    label,
    own.currency,
    ...["pnl", ...Object.keys(PARTS)].map((part) => whole(own[part])),
  ];
  const headings = ["Curve", "Currency", "Profit", ...Object.values(PARTS)];
  showTable(find("#profit-by-curve"), "Profit by curve", headings, curves.map(line), "long");
}

async function run(call, after) {
  since.placeholder = weekdayBefore(today());
  if (!slots.history.isFilled)
    return { state: "idle", hint: "Add a history, or an earlier day's quote file as one." };
  const day = since.value.trim() || since.placeholder;
  const quotes = await readCurves(call, slots.history, new Derived(day, since));
  const earlier = await readSurfaces(call, slots.earlierSurfaces);
  const before = { curves: quotes.curves, surfaces: earlier.surfaces };
  const answer = await call.post(
    "portfolio/explain",
    withTrades({ before: marketDraft(before), after: marketDraft(after) }),
  );

  const priced = pricedByCurrency(answer.totals);
  find("#waterfalls").replaceChildren(...priced.map((each) => currencyBlock(each, day)));
  showByCurve(answer.by_curve);
  const failed = answer.results
    .filter(({ error }) => error)
    .map(({ id, error }) => [id, rephrased(error.detail)]);
  const tables = [
    errorTable("Rows that did not load", BAD_ROW_HEADINGS, [...quotes.badRows, ...earlier.badRows]),
    errorTable("Trades left out", ["Trade left out", "Why"], failed),
  ].filter(Boolean);
  find("#profit-failures").replaceChildren(...tables);
  const ofTrades = named(answer.results.map(({ id, result }) => [id, result?.warnings ?? []]));
  return {
    state: tables.length ? "partial" : "current",
    warnings: [...answer.warnings, ...quotes.warnings, ...earlier.warnings, ...ofTrades],
  };
}

export const profitPanel = new Panel(find("#profit"), {
  source: totalsPanel,
  run,
  download: "profit.csv",
});
