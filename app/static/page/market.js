// What every view shares: the valuation date, and discount rates by currency.

import { check } from "../forms/request.js";
import { Sheet } from "../forms/sheet.js";
import { fill } from "../forms/state.js";
import { isIsoDate } from "./dates.js";
import { find, input, select } from "./dom.js";
import { count } from "./format.js";

const INSTRUMENTS = { ois: "OIS", deposit: "Deposit", swap: "Swap" };
const OPENING_RATES = [
  ["USD", "", "3.7%"],
  ["EUR", "", "2.4%"],
];
const MOST_RATES = 300;

export const marketForm = find("#market form");
export const valuationDate = marketForm.elements.valuation_date;
/** That of the opening quotes and the examples. */
export const EXAMPLE_DATE = valuationDate.defaultValue;

function rateRow() {
  const currency = input({ "aria-label": "Currency", "data-carried": "", "data-headings": "ccy" });
  const tenor = input({ "aria-label": "Tenor", placeholder: "Flat", "data-headings": "term" });
  const rate = input({
    "aria-label": "Rate",
    "data-as": "decimal",
    "data-main": "",
    "data-headings": "% quote",
  });
  const instrument = select(
    { "aria-label": "Instrument", "data-carried": "", disabled: "" },
    INSTRUMENTS,
  );
  tenor.addEventListener("input", () => (instrument.disabled = !tenor.value.trim()));
  return { cells: [currency, tenor, rate, instrument], currency, tenor, rate, instrument };
}

const rates = new Sheet(find("#rates"), {
  noun: "Rate",
  make: rateRow,
  most: MOST_RATES,
  grouped: true,
});

const code = (text) => text.trim().toUpperCase();
const byCurrency = () => Map.groupBy(rates.filled, (row) => code(row.currency.value));
const isFlat = (rows) => rows.length === 1 && !rows[0].tenor.value.trim();

function discount(rows) {
  if (isFlat(rows)) return { flat_rate: rows[0].rate };
  for (const { tenor } of rows) {
    check(tenor.value.trim(), tenor, "This currency has several rates, so each needs a tenor.");
  }
  return { quotes: rows.map(({ instrument, tenor, rate }) => ({ instrument, tenor, rate })) };
}

/** A draft of one currency's discount curve. `control` answers for a currency without one. */
export function discountDraft(currency, control) {
  const rows = byCurrency().get(code(currency));
  check(rows, control, `There are no rates for “${currency}”. Add one under Market.`);
  return discount(rows);
}

/** A draft of every currency's, as a quote file takes them. */
export function discountsDraft() {
  const entry = ([currency, rows]) => {
    check(/^[A-Z]{3}$/.test(currency), rows[0].currency, "Currency must be a code such as USD.");
    return [currency, discount(rows)];
  };
  return Object.fromEntries([...byCurrency()].map(entry));
}

/** For suggesting other dates, which needs one that can be read. */
export function today() {
  const date = valuationDate.value.trim();
  check(isIsoDate(date), valuationDate, `Valuation date must be written like ${EXAMPLE_DATE}.`);
  return date;
}

export function setValuationDate(date) {
  if (date !== valuationDate.value) fill(marketForm, { valuation_date: date });
}

const isOpening = (texts) => OPENING_RATES.some((row) => row.every((text, i) => text === texts[i]));

function summarise() {
  const summary = ([currency, rows]) =>
    `${currency} ${isFlat(rows) ? `${rows[0].rate.value} flat` : count(rows.length, "quote")}`;
  find("#rates-summary").textContent = [...byCurrency()].map(summary).join(" · ");
  find("#rates-are-made-up").hidden = !rates.texts.some(isOpening);
}

marketForm.addEventListener("input", summarise);
rates.setTexts(OPENING_RATES);
summarise();
