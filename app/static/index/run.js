// The editable table of a dealer's run, to and from a surface as the API has it.

import { check, valueOf } from "../forms/request.js";
import { Sheet } from "../forms/sheet.js";
import { button, find, input } from "../page/dom.js";
import { tidy, typedPercent } from "../page/format.js";

const MOST_ROWS = 1000;
const FORWARDS = ["forward_price", "at_the_money_spread_bp"];

const box = (label, kind, more) => input({ "aria-label": label, "data-as": kind, ...more });
const optional = (label, kind, headings) =>
  box(label, kind, { "data-optional": "", "data-headings": headings });

function runRow() {
  const boxes = {
    expiry: box("Expiry", "text", { "data-carried": "" }),
    strike: box("Strike", "number", { "data-main": "" }),
    payer_bp: optional("Payer", "bidAsk", "cents bp"),
    receiver_bp: optional("Receiver", "bidAsk", "rcv cents bp"),
    volatility: optional("Volatility", "decimal", "vols %"),
    forward: optional("Forward", "number", "fwd"),
  };
  return { cells: Object.values(boxes), ...boxes };
}

export const run = new Sheet(find("#run"), { noun: "Strike", make: runRow, most: MOST_ROWS });

function clear() {
  run.set([{}]);
  run.edited();
}
run.addButton.after(button("Clear", clear, { class: "plain" }));

/** An empty expiry is that of the row above, as dealers write it. */
function rowsByExpiry() {
  let expiry = "";
  return Map.groupBy(run.filled, (row) => (expiry = row.expiry.value.trim() || expiry));
}

function forwardOf(rows) {
  const [first, ...others] = rows.map((row) => row.forward).filter((each) => each.value.trim());
  for (const other of others) {
    check(
      valueOf(other) === valueOf(first),
      other,
      `This expiry already has the forward ${first.value}.`,
    );
  }
  return first ?? rows[0].forward;
}

/** A draft of a surface's `expiries`. `strikeIn` and `forwardIn` are fields of the API. */
export function expiriesDraft(strikeIn, forwardIn) {
  const quote = ({ strike, payer_bp, receiver_bp, volatility }) => ({
    strike: { [strikeIn]: strike },
    payer_bp,
    receiver_bp,
    volatility,
  });
  return [...rowsByExpiry().values()].map((rows) => ({
    expiry: rows[0].expiry,
    [forwardIn]: forwardOf(rows),
    quotes: rows.map(quote),
  }));
}

const typed = (value) => (value == null ? "" : String(tidy(value)));

/** Takes an imported surface into the table. Returns the fields that its strikes and forwards are. */
export function loadRun({ expiries }) {
  const [strikeIn] = Object.keys(expiries[0].quotes[0].strike);
  const forwardIn = FORWARDS.find((field) => expiries.some((each) => each[field] != null));
  const line = (expiry) => (quote, i) => [
    expiry.expiry,
    typed(quote.strike[strikeIn]),
    ...[quote.payer_bp, quote.receiver_bp].map((premium) => [premium].flat().map(typed).join("/")),
    quote.volatility == null ? "" : typedPercent(quote.volatility),
    i === 0 ? typed(expiry[forwardIn]) : "",
  ];
  const isWhole = run.setTexts(expiries.flatMap((expiry) => expiry.quotes.map(line(expiry))));
  const warnings = isWhole
    ? []
    : [{ detail: `Only the run's first ${MOST_ROWS} quotes are loaded.` }];
  return { strikeIn, forwardIn, warnings };
}
