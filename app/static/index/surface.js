// The index panel: looks the index up, builds its curve from one level, and fits the run.

import { check, Derived, read, valueOf } from "../forms/request.js";
import { find, showFigures } from "../page/dom.js";
import { fixed, percent } from "../page/format.js";
import { getSeries } from "../page/indices.js";
import { discountDraft, marketForm, valuationDate } from "../page/market.js";
import { Panel } from "../page/panel.js";
import { expiriesDraft } from "./run.js";
import { showSmile } from "./smile.js";

const TENOR = "5Y";
const HIGHEST_PRICE = 200; // five years of a 2,000 bp coupon, with no defaults or discounting

export const indexForm = find("#surface form.terms");
const controls = indexForm.elements;
let lookedUp = { quoted_in: "spread" };

/** The boxes that go with an index, emptied: IG's spread of 52 would pass for HY's price. */
export const NO_TERMS = { level: "", level_in: "", coupon_bp: "", factor: "" };

/** In any version. */
export const isTheIndex = ({ family, series }) =>
  family === lookedUp.family && series === lookedUp.series;

const isInPrice = () => lookedUp.quoted_in === "price";

/** The field of the API that strikes are in. By default it is as the index is quoted. */
export const strikeField = () => controls.strike_in.value || (isInPrice() ? "price" : "spread_bp");

export const usualForward = (strikeIn) =>
  strikeIn === "spread_bp" ? "at_the_money_spread_bp" : "forward_price";

const forwardField = () => controls.forward_in.value || usualForward(strikeField());

const levelField = () => controls.level_in.value || (isInPrice() ? "price" : "quoted_spread_bp");

export async function lookUp(call) {
  const { name } = controls;
  check(/\w/.test(name.value), name, "Type an index, such as IG47 or HY47.");
  const series = await getSeries(call, name.value, name);
  lookedUp = series;
  for (const list of [controls.level_in, controls.strike_in])
    list.options[0].text = `Usual: ${series.quoted_in}`;
  controls.level.dataset.as = levelField() === "price" ? "number" : "bp";
  return series;
}

function curveDraft(series) {
  const { name, factor, coupon_bp, level } = controls;
  check(
    !(levelField() === "price" && valueOf(level) > HIGHEST_PRICE),
    level,
    "That is too high for a price. If it is a spread, set “Level in” to “Spread, bp”.",
  );
  return {
    valuation_date: valuationDate,
    index: { name: new Derived(series.name, name), factor, coupon_bp },
    discount: discountDraft(series.currency, name),
    credit: { quotes: [{ tenor: TENOR, [levelField()]: level }] },
  };
}

function showIndex(series, trade) {
  showFigures(find("#index-facts"), [
    ["Index", series.name],
    ["Maturity", trade.maturity],
    ["Coupon, bp", controls.coupon_bp.value.trim() || series.coupon_bp],
    ["Recovery", percent(series.recovery, 0)],
    ["Spread, bp", fixed(trade.quoted_spread_bp, 2)],
    ["Price", fixed(trade.clean_price, 3)],
  ]);
}

async function fit(call) {
  const series = await lookUp(call);
  const curve = curveDraft(series);
  const trade = await call.post("cds/price", { curve, tenor: TENOR });
  const expiries = expiriesDraft(strikeField(), forwardField());
  const surface = { volatility_of: controls.volatility_of, expiries };
  const fitted = expiries.length
    ? await call.post("volatility/surface", { curve, surface, repair: controls.repair })
    : null;
  showIndex(series, trade);
  showSmile(fitted, strikeField());
  return {
    warnings: [...trade.warnings, ...(fitted?.warnings ?? [])],
    value: {
      curve,
      trade,
      fitted,
      typed: read(expiries).body,
      strikeIn: strikeField(),
      volatilityOf: controls.volatility_of.value,
    },
  };
}

export const surfacePanel = new Panel(find("#surface"), { follows: [marketForm], run: fit });
