// The options panel's inputs: a ladder of strikes under several models, priced as one book.

import { curveDraft } from "./curve.js";
import { find, html } from "./dom.js";
import { tidy } from "./format.js";
import { showLadder } from "./ladder.js";
import { modelRow } from "./models.js";
import { Panel } from "./panel.js";
import { PRESETS } from "./presets.js";
import { Derived, term, Unreadable, valueOf } from "./request.js";
import { Rows } from "./rows.js";

const MOST_STRIKES = 41;
const MOST_MODELS = 6; // one for each colour

const controls = find("#options form.terms").elements;
const models = new Rows(find("#models"), { noun: "Model", make: modelRow, most: MOST_MODELS });

function strikes() {
  const [from, to, step] = [controls.from, controls.to, controls.step].map((control) => {
    const value = valueOf(control);
    if (typeof value !== "number") throw new Unreadable(control, "This must be a number.");
    return value;
  });
  if (to < from) throw new Unreadable(controls.to, "The last strike is below the first.");
  if (step <= 0) throw new Unreadable(controls.step, "The step must be above 0.");
  const length = Math.floor(tidy((to - from) / step)) + 1;
  if (length > MOST_STRIKES) {
    throw new Unreadable(controls.step, `That is more than ${MOST_STRIKES} strikes. Widen the step.`);
  }
  const nearerEnd = (i) => (i < length / 2 ? controls.from : controls.to);
  // Rounded to decimal places: significant digits would keep the noise of a strike at zero.
  const strike = (i) => Number((from + i * step).toFixed(10));
  return Array.from({ length }, (_, i) => new Derived(strike(i), nearerEnd(i)));
}

function flatCurve() {
  const { valuation_date, recovery, flat_rate, par_spread_bp } = controls;
  const credit = { quotes: [{ tenor: "5Y", par_spread_bp }] };
  return { valuation_date, recovery, discount: { flat_rate }, credit };
}

function draft() {
  const { kind, option_type, expiry, coupon_bp, notional, knock_out, names, factor } = controls;
  const isIndex = kind.value === "index_swaption";
  const contract = { kind, curve: "underlying", option_type, expiry, ...term(controls.term) };
  const more = { coupon_bp, notional, ...(isIndex ? { index: { names, factor } } : { knock_out }) };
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

export const optionsPanel = new Panel(find("#options"), {
  route: "portfolio/price",
  draft,
  show: (answer, { trades }) => showLadder(answer, trades, models.all.length),
});

function apply(preset) {
  for (const [name, value] of Object.entries(preset.terms)) controls[name].value = value;
  models.set(preset.models);
}

for (const preset of PRESETS) {
  const button = html("button", { type: "button" }, preset.label);
  button.addEventListener("click", () => {
    apply(preset);
    optionsPanel.refresh();
  });
  find("#presets").append(button);
}
apply(PRESETS[0]);
