// The editable rows of CDS quotes and of rate quotes. Each is made from a quote as the API has it.

import { input, select } from "./dom.js";
import { term } from "./request.js";

const LEVELS = {
  par_spread_bp: "Par, bp",
  quoted_spread_bp: "Quoted, bp",
  upfront_pct: "Upfront, %",
  price: "Price",
};
const INSTRUMENTS = { ois: "OIS", deposit: "Deposit", swap: "Swap" };
const USUAL_COUPON_BP = 100;

const numeric = (label) => ({ "aria-label": label, "data-as": "number" });

export function creditQuoteRow(quote) {
  const given = Object.keys(LEVELS).find((name) => quote[name] != null);
  const end = input({ "aria-label": "Tenor or date" }, quote.tenor ?? quote.maturity ?? "");
  const kind = select({ "aria-label": "Quoted as" }, LEVELS, given);
  const level = input({ ...numeric("Level"), "data-main": "" }, quote[given]);
  const coupon = input(numeric("Coupon, bp"), quote.coupon_bp ?? "");

  function fitCoupon() {
    coupon.disabled = kind.value === "par_spread_bp";
    coupon.value = coupon.disabled ? "" : coupon.value || USUAL_COUPON_BP;
  }
  kind.addEventListener("input", fitCoupon);
  fitCoupon();

  return {
    cells: [end, kind, level, coupon],
    draft: () => ({
      ...term(end),
      [kind.value]: level,
      ...(!coupon.disabled && { coupon_bp: coupon }),
    }),
  };
}

export function rateQuoteRow(quote) {
  const tenor = input({ "aria-label": "Tenor" }, quote.tenor);
  const instrument = select({ "aria-label": "Instrument" }, INSTRUMENTS, quote.instrument);
  const rate = input({ ...numeric("Rate"), "data-main": "" }, quote.rate);
  return { cells: [tenor, instrument, rate], draft: () => ({ instrument, tenor, rate }) };
}
