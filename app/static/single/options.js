// The options panel's inputs: a ladder of strikes under several models, priced as one book.

import { check, Derived, InputError, term, valueOf } from "../forms/request.js";
import { Rows } from "../forms/rows.js";
import { fill, showWhatApplies } from "../forms/state.js";
import { isIsoDate } from "../page/dates.js";
import { button, find } from "../page/dom.js";
import { tidy } from "../page/format.js";
import { EXAMPLE_DATE, marketForm, valuationDate } from "../page/market.js";
import { Panel } from "../page/panel.js";
import { curveDraft, curveForm } from "./curve.js";
import { showLadder } from "./ladder.js";
import { modelRow } from "./models.js";
import { PAPER_CONTRACT, PRESETS } from "./presets.js";

const MOST_STRIKES = 41;
const MOST_MODELS = 6; // one for each colour

const form = find("#options form.terms");
const controls = form.elements;
const models = new Rows(find("#models"), { noun: "Model", make: modelRow, most: MOST_MODELS });

function strikes() {
  const [from, to, step] = [controls.from, controls.to, controls.step].map((control) => {
    const value = valueOf(control);
    check(typeof value === "number", control, "This must be a number.");
    return value;
  });
  check(to >= from, controls.to, "The last strike is below the first.");
  check(step > 0, controls.step, "The step must be above 0.");
  const length = Math.floor(tidy((to - from) / step)) + 1;
  const tooMany = `That is more than ${MOST_STRIKES} strikes. Widen the step.`;
  check(length <= MOST_STRIKES, controls.step, tooMany);
  const nearerEnd = (i) => (i < length / 2 ? controls.from : controls.to);
  // Rounded to decimal places: significant digits would keep the noise of a strike at zero.
  const strike = (i) => Number((from + i * step).toFixed(10));
  return Array.from({ length }, (_, i) => new Derived(strike(i), nearerEnd(i)));
}

function flatCurve() {
  const { index, recovery, flat_rate, par_spread_bp } = controls;
  const credit = { quotes: [{ tenor: "5Y", par_spread_bp }] };
  return { valuation_date: valuationDate, index, recovery, discount: { flat_rate }, credit };
}

function draft() {
  const { kind, option_type, expiry, coupon_bp, notional, knock_out, names, factor } = controls;
  const isIndex = kind.value === "index_swaption";
  const contract = { kind, curve: "underlying", option_type, expiry, ...term(controls.term) };
  const ownIndex = names.value.trim() || factor.value.trim() ? { index: { names, factor } } : {};
  const more = { coupon_bp, notional, ...(isIndex ? ownIndex : { knock_out }) };
  const modelDrafts = models.all.map((row) => row.draft(isIndex));
  const ladder = strikes();
  const trades = modelDrafts.flatMap((model, m) =>
    ladder.map((strike) => ({
      id: `${m + 1}@${strike.value}`,
      ...contract,
      strike: { [controls.strike_in.value]: strike },
      ...more,
      ...model,
    })),
  );
  const underlying = controls.curve.value === "flat" ? flatCurve() : curveDraft();
  return { curves: { underlying }, trades };
}

/** The paper's contract has no fixed coupon on purpose, so the warning of that becomes a note. */
function withPaperNote(outcome) {
  const isPaper = Object.entries(PAPER_CONTRACT).every(
    ([name, text]) => controls[name].value === text,
  );
  const warnings = outcome.warnings.filter(({ code }) => code !== "index_coupon");
  if (!isPaper || warnings.length === outcome.warnings.length) return outcome;
  const hint = "As in the paper, each strike is the coupon. For today's contract, give “Coupon”.";
  return { ...outcome, warnings, hint };
}

/** Greeks can take many times as long as premiums, so the premiums are shown first. */
async function run(call) {
  const book = draft();
  const show = (answer) => showLadder(answer, call.latest.body.trades, models.all.length);
  let outcome = show(await call.post("portfolio/price", book));
  if (outcome.state !== "failed") {
    optionsPanel.setState("refining");
    try {
      call.forgetLatest();
      outcome = show(await call.post("portfolio/price", { ...book, risk: true }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcome.warnings.push({ detail: `The deltas are left out. ${error.message}` });
    }
  }
  return { ...withPaperNote(outcome), errors: call.locate(outcome.errors) };
}

export const optionsPanel = new Panel(find("#options"), { follows: [marketForm, curveForm], run });

function apply(preset) {
  const date = valuationDate.value.trim();
  models.set(preset.models);
  fill(form, preset.terms(isIsoDate(date) ? date : EXAMPLE_DATE));
}

form.addEventListener("input", () => showWhatApplies(form));
find("#presets").append(...PRESETS.map((preset) => button(preset.label, () => apply(preset))));
apply(PRESETS[0]);
