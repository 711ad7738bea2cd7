// A day's curves and surfaces, read by the service from the book's files.

import { whyNotLoaded } from "../forms/reading.js";
import { asIs, Derived, InputError } from "../forms/request.js";
import { wordingFor } from "../forms/wording.js";
import { discountsDraft, setValuationDate, valuationDate } from "../page/market.js";
import { markAsDated, maySetDate } from "./dating.js";
import { slots } from "./files.js";
import { named } from "./warnings.js";

/** The file of rates, if it is a JSON object of `defaults` as the command line takes, and no table. */
async function defaultsFile() {
  const [file, ...others] = slots.rates.files;
  if (!file || others.length || !/\.json$/i.test(file.name)) return null;
  const json = await file
    .text()
    .then(JSON.parse)
    .catch(() => null);
  return json?.discount || json?.discounts ? json : null;
}

/** A draft of the fields that give a quote file its rates. Those of a file answer to its button. */
async function ratesDraft(prefix) {
  if (!slots.rates.isFilled) return { defaults: { discounts: discountsDraft() } };
  const given = await defaultsFile();
  if (!given) return { defaults: {}, ...slots.rates.draft(`${prefix}rates`, prefix) };
  const entry = ([field, value]) => [field, new Derived(value, slots.rates.choose)];
  return { defaults: Object.fromEntries(Object.entries(given).map(entry)) };
}

/** A draft of a quote file and all that goes with it. `name` and `prefix` are as for a slot's. */
export async function quotesDraft(slot, name = "file", prefix = "") {
  const { defaults, ...rates } = await ratesDraft(prefix);
  const file = slot.draft(name, prefix);
  for (const field of ["currency", "recovery"]) {
    if (file[prefix + field]?.value || !(field in defaults)) defaults[field] = file[prefix + field];
    delete file[prefix + field];
  }
  const members = slots.members.draft(`${prefix}members`, prefix);
  return { ...file, ...rates, ...members, [`${prefix}defaults`]: defaults };
}

/** The valuation date becomes a new quote file's last day. After that it is the user's to change. */
export async function takeDateFrom(call, slot) {
  const [file] = slot.files;
  if (!maySetDate(file)) return;
  try {
    const { curves } = await call.post("curves/import", await quotesDraft(slot));
    const last = curves
      .map(({ valuation_date }) => valuation_date)
      .sort()
      .at(-1);
    markAsDated(file);
    if (last) setValuationDate(last);
  } catch (error) {
    // The file may have no dates, or too many. Any other error comes again when one day is read.
    if (!(error instanceof InputError)) throw error;
  }
  call.forgetLatest();
}

export const BAD_ROW_HEADINGS = ["File", "Row", "Column", "Why"];

/** As lines of a table under those headings. */
function badRows(call, slot, errors) {
  const inPageWords = wordingFor(call.allControls);
  return errors.map((error) => [
    slot.label,
    error.row,
    error.column,
    inPageWords({ detail: whyNotLoaded(error) }),
  ]);
}

/** `day` is a control. A curve that lacks one of its quotes would give a price that only looks right. */
export async function readCurves(call, slot, day = valuationDate) {
  const answer = await call.post("curves/import", { ...(await quotesDraft(slot)), as_of: day });
  const isIncomplete = ({ warnings }) => warnings.some(({ code }) => code === "row_left_out");
  const whole = answer.curves.filter((curve) => !isIncomplete(curve));
  return {
    curves: Object.fromEntries(whole.map(({ name, definition }) => [name, definition])),
    badRows: badRows(call, slot, answer.errors),
    warnings: [...answer.warnings, ...named(whole.map(({ name, warnings }) => [name, warnings]))],
  };
}

export async function readSurfaces(call, slot) {
  if (!slot.isFilled) return { surfaces: {}, badRows: [], warnings: [] };
  const { surfaces, errors, warnings } = await call.post("volatility/import", slot.draft("file"));
  return { surfaces, badRows: badRows(call, slot, errors), warnings };
}

export const marketDraft = ({ curves, surfaces }) => ({
  curves: asIs(curves),
  surfaces: asIs(surfaces),
});
