// A priced book's tables: totals by currency, risk by curve and tenor, and the trades.

import { find, firstRows, html, showTable } from "../page/dom.js";
import { inWords, whole } from "../page/format.js";
import { seriesNamed } from "../page/indices.js";

const MOST_TRADES_SHOWN = 500;
const MOST_CURVES_SHOWN = 500;
const KINDS = { cds: "CDS", bond: "Bond", swaption: "Option", index_swaption: "Index option" };

/** By the API's names. A column that no row has is left out. */
const TOTALS = {
  trades: "Trades",
  left_out: "Failed",
  present_value: "Present value",
  cs01: "CS01",
  ir01: "IR01",
  recovery01: "Recovery01",
  vega: "Vega",
  price_vega: "Price vega",
  theta: "Option theta",
};
const BY_CURVE = {
  cs01: "CS01",
  jump_to_default: "Jump to default",
  vega: "Vega",
  price_vega: "Price vega",
  present_value: "Present value",
};

const columnsOf = (labels, rows) =>
  Object.entries(labels).filter(([field]) => rows.some((row) => field in row));

/** A sum that lacks some trades' figures says so, and how many. */
function sum(row, field) {
  const lacking = row.figures_left_out?.[field];
  return [whole(row[field]), lacking ? html("small", {}, ` lacks ${lacking}`) : null];
}

/** An answer's totals as [currency, totals] pairs, from the one with most trades. */
const byCurrency = (totals) => Object.entries(totals).sort(([, a], [, b]) => b.trades - a.trades);

export const pricedByCurrency = (totals) => byCurrency(totals).filter(([, own]) => own.trades > 0);

export function showTotals(totals) {
  const columns = columnsOf(TOTALS, Object.values(totals));
  const line = ([currency, own]) => [currency, ...columns.map(([field]) => sum(own, field))];
  const headings = ["Currency", ...columns.map(([, label]) => label)];
  showTable(find("#book-totals"), "Totals", headings, byCurrency(totals).map(line), "large");
}

/** Shaded by its size beside the largest of its currency. */
function heatCell(value, largest) {
  const cell = html("td", { class: value < 0 ? "heat loss" : "heat" }, whole(value));
  cell.style.setProperty("--heat", Math.sqrt(Math.abs(value ?? 0) / largest) || 0);
  return cell;
}

export function showRisk(byCurve) {
  const curves = Object.entries(byCurve).sort(
    ([, a], [, b]) => b.currency.localeCompare(a.currency) || Math.abs(b.cs01) - Math.abs(a.cs01),
  );
  const buckets = curves.flatMap(([, { currency, cs01_buckets }]) =>
    (cs01_buckets ?? []).map((each) => ({ ...each, currency })),
  );
  const tenors = [
    ...new Set(
      buckets.toSorted((a, b) => a.maturity.localeCompare(b.maturity)).map(({ tenor }) => tenor),
    ),
  ];
  const largest = {};
  for (const { currency, cs01 } of buckets)
    largest[currency] = Math.max(largest[currency] ?? 0, Math.abs(cs01));

  const columns = columnsOf(BY_CURVE, Object.values(byCurve));
  const line = ([label, own]) => {
    const at = (tenor) => own.cs01_buckets?.find((each) => each.tenor === tenor);
    const cells = tenors.map((tenor) =>
      at(tenor) ? heatCell(at(tenor).cs01, largest[own.currency]) : "",
    );
    return [label, own.currency, ...cells, ...columns.map(([field]) => sum(own, field))];
  };
  const headings = ["Curve", "Currency", ...tenors, ...columns.map(([, label]) => label)];
  showTable(
    find("#book-risk"),
    "Risk by curve and tenor",
    headings,
    firstRows(curves.map(line), MOST_CURVES_SHOWN),
    "long",
  );
}

/** By a curve as trades spell it: in any letter case, or an index in any vendor's way. */
export async function tradeCurrencies(call, lines, byCurve) {
  const folded = new Map(Object.entries(byCurve).map(([label, own]) => [label.toLowerCase(), own]));
  const currencies = new Map();
  for (const label of new Set(lines.slice(0, MOST_TRADES_SHOWN).map(({ trade }) => trade.curve))) {
    const known = byCurve[label] ?? folded.get(label.toLowerCase());
    currencies.set(label, (known ?? (await seriesNamed(call, label)))?.currency);
  }
  return currencies;
}

export function showTrades(lines, currencies) {
  const line = ({ id, trade, result }) => [
    id,
    KINDS[trade.kind] ?? trade.kind,
    trade.curve,
    trade.side && inWords(trade.side),
    currencies.get(trade.curve) ?? "–",
    whole(trade.notional),
    result.maturity,
    whole(result.present_value),
    whole((result.risk ?? result.greeks)?.cs01),
  ];
  const headings = [
    "Trade",
    "Kind",
    "Curve",
    "Side",
    "Currency",
    "Notional",
    "Maturity",
    "Present value",
    "CS01",
  ];
  showTable(
    find("#book-trades"),
    "Trades",
    headings,
    firstRows(lines.map(line), MOST_TRADES_SHOWN),
    "long",
  );
}
