// The grid panel: payers and receivers with their deltas, on the fitted run or at one volatility.

import { roundStep } from "../charts/scales.js";
import { STRIKE_AXES } from "../charts/strikes.js";
import { asIs, Derived, valueOf } from "../forms/request.js";
import { expiryAfter, mayMean } from "../page/dates.js";
import { find, heading, html, table } from "../page/dom.js";
import { fixed, inPoints, percent, tidy } from "../page/format.js";
import { today } from "../page/market.js";
import { Panel } from "../page/panel.js";
import { levelOf, strikesOf } from "./smile.js";
import { surfacePanel } from "./surface.js";

const USUAL_MONTHS = [1, 2, 3, 6];
const STEPS_FROM_THE_LEVEL = [-2, -1, 0, 1, 2, 3, 4, 5, 6]; // most strikes trade on the wide side
const PRICE_STEP = 0.5;
const METHODS = { spread: "pedersen", price: "forward_price" };

const controls = find("#grid form.terms").elements;

/** Round strikes about the index's level. */
function usualStrikes({ quoted_spread_bp, clean_price }, strikeIn) {
  const [level, step] = {
    spread_bp: [quoted_spread_bp, roundStep(Math.max(quoted_spread_bp, 1) / 15)],
    price: [clean_price, -PRICE_STEP],
    upfront_pct: [100 - clean_price, PRICE_STEP],
  }[strikeIn];
  const strikes = STEPS_FROM_THE_LEVEL.map((steps) =>
    tidy((Math.round(level / step) + steps) * step),
  );
  return strikes.filter((strike) => strikeIn !== "spread_bp" || strike > 0).sort((a, b) => a - b);
}

/** What the box lists, or else `usual`. The box answers for the errors of either. */
const listed = (control, usual) =>
  (valueOf(control) ?? usual).map((each) => new Derived(each, control));

function draft({ curve, trade, fitted, strikeIn, volatilityOf }) {
  const expiries =
    fitted?.expiries.map(({ expiry }) => expiry) ??
    USUAL_MONTHS.map((n) => expiryAfter(today(), n));
  const strikes = fitted ? strikesOf(fitted) : usualStrikes(trade, strikeIn);
  const model = fitted
    ? { model: { name: "surface", surface: asIs(fitted.surface) } }
    : { model: { name: "black", volatility: controls.volatility }, method: METHODS[volatilityOf] };
  return {
    curve,
    expiries: listed(controls.expiries, expiries),
    strikes: listed(controls.strikes, strikes).map((strike) => ({ [strikeIn]: strike })),
    ...model,
  };
}

function expiryTable(
  { expiry, forward_price, at_the_money_spread_bp, strikes },
  { fitted, typed, strikeIn },
) {
  const quotes = fitted?.expiries.find((each) => each.expiry === expiry)?.quotes ?? [];
  const quoted = new Set(quotes.filter(({ used }) => used).map(({ strike }) => levelOf(strike)));
  const given = typed.filter((each) => mayMean(each.expiry, expiry)).flatMap((each) => each.quotes);
  const line = (cell) => {
    const strike = levelOf(cell.strike);
    const quote = given.find((each) => levelOf(each.strike) === strike);
    const isQuoted = (side) =>
      quoted.has(strike) && (!quote || side in quote || "volatility" in quote);
    const premium = (side) => html(!fitted || isQuoted(side) ? "b" : "i", {}, fixed(cell[side], 2));
    return [
      strike,
      premium("payer_bp"),
      inPoints(cell.payer_delta_pct, 1),
      premium("receiver_bp"),
      inPoints(cell.receiver_delta_pct, 1),
      percent(cell.volatility, 1),
    ];
  };
  const headings = [STRIKE_AXES[strikeIn], "Payer", "Delta", "Receiver", "Delta", "Vol"];
  const forward = `forward ${fixed(forward_price, 3)}, or ${fixed(at_the_money_spread_bp, 2)} bp`;
  return html(
    "div",
    {},
    heading(expiry, forward),
    table(`Options to ${expiry}`, headings, strikes.map(line)),
  );
}

async function run(call, index) {
  controls.volatility.closest(".field").hidden = Boolean(index.fitted);
  find("#grid-key").hidden = !index.fitted;
  const { expiries, warnings } = await call.post("index-swaption/grid", draft(index));
  find("#grid-tables").replaceChildren(...expiries.map((each) => expiryTable(each, index)));
  return { warnings: inBrief(warnings) };
}

/** A slip is warned of at every expiry, and the panel above lists the arbitrage of the whole run. */
function inBrief(warnings) {
  const byCode = Map.groupBy(warnings, ({ code }) => code);
  byCode.delete("surface_arbitrage");
  return [...byCode.values()].map(([{ detail }]) => ({
    detail: detail.replace("use the pedersen method", "set “Volatility of” to “Spread”"),
  }));
}

export const gridPanel = new Panel(find("#grid"), {
  source: surfacePanel,
  run,
  download: "grid.csv",
});
