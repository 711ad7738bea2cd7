// The fields that say how to read a file, and the rows that a file could not load.

import { field, firstRows, html, input, select, table } from "../page/dom.js";

const MOST_ERRORS_SHOWN = 50;
const UNSTATED = "From the file";
const UNITS = { bp: "bp", percent: "Percent", decimal: "Decimal" };

/** By the import routes' names: a label, the choices or the kind of box, and any placeholder. */
const SETTINGS = {
  spread_unit: ["Spread unit", UNITS],
  coupon_unit: ["Coupon unit", UNITS],
  upfront_unit: ["Upfront unit", UNITS],
  rate_unit: ["Rate unit", UNITS],
  premium_unit: ["Premium unit", { cents: "Cents", points: "Points", decimal: "Decimal" }],
  volatility_unit: ["Volatility unit", { percent: "Percent", decimal: "Decimal" }],
  spread_type: ["Spreads are", { par: "Par", quoted: "Quoted" }],
  strike_type: ["Strikes are", { spread: "Spreads", price: "Prices", upfront: "Upfronts" }],
  volatility_of: ["Volatility of", { spread: "Spread", price: "Price" }],
  holds: ["Cells hold", { volatility: "Volatilities", payer: "Payers", receiver: "Receivers" }],
  kind: [
    "Trades are",
    { cds: "CDS", bond: "Bonds", swaption: "Options", index_swaption: "Index options" },
  ],
  date_order: [
    "Dates",
    { day_first: "Day first", month_first: "Month first", year_first: "Year first" },
  ],
  decimal_mark: ["Decimal mark", { point: "Point", comma: "Comma" }],
  coupon_bp: ["Coupon, bp", "bp"],
  name: ["Name", "text"],
  tenor: ["Tenor", "text"],
  as_of: ["Only this day", "text"],
  currency: ["Currency", "text"],
  recovery: ["Recovery", "decimal"],
  headings: ["Rename columns", "renames", "Emittent=name"],
  sheet: ["Sheet", "text"],
  encoding: ["Encoding", "text"],
};

const ANY_FILE = ["date_order", "decimal_mark", "sheet", "encoding", "headings"];
const LEVELS = ["spread_unit", "coupon_unit", "upfront_unit"];
export const QUOTE_SETTINGS = [...LEVELS, "spread_type", "coupon_bp", "name", "tenor", ...ANY_FILE];
export const TRADE_SETTINGS = [...LEVELS, "kind", "strike_type", ...ANY_FILE];
export const RUN_SETTINGS = [
  "strike_type",
  "spread_unit",
  "premium_unit",
  "volatility_unit",
  "volatility_of",
  "holds",
  "upfront_unit",
  "name",
  ...ANY_FILE,
];

function control(name) {
  const [, kind, placeholder = UNSTATED] = SETTINGS[name];
  const optional = { "data-optional": "" };
  if (typeof kind === "object") return select(optional, { "": UNSTATED, ...kind });
  return input({ ...optional, "data-as": kind, placeholder });
}

/** The folded `element`, which an error opens, and its `controls` by name, for a draft. */
export function readingSettings(names) {
  const controls = Object.fromEntries(names.map((name) => [name, control(name)]));
  const fields = names.map((name) => field(SETTINGS[name][0], controls[name]));
  const summary = html("summary", {}, "How to read it");
  const element = html(
    "details",
    { class: "reading" },
    summary,
    html("div", { class: "fields" }, fields),
  );

  /** A unit that was right for the last file may be wrong for the next. */
  function reset(values = {}) {
    for (const name of names) controls[name].value = values[name] ?? "";
    element.open = false;
  }
  return { element, controls, reset };
}

/** An import's error for one row. */
export const whyNotLoaded = ({ detail, repeats }) =>
  repeats ? `${detail} So do ${repeats} later rows.` : detail;

/** Null if there are no rows. The last column says why. */
export const errorTable = (name, headings, rows) =>
  rows.length ? table(name, headings, firstRows(rows, MOST_ERRORS_SHOWN), "errors") : null;
