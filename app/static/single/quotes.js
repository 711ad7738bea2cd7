// The editable row of one CDS quote, made from the quote as the API has it.

import { term } from "../forms/request.js";
import { input, select } from "../page/dom.js";

const LEVELS = {
  par_spread_bp: "Par, bp",
  quoted_spread_bp: "Quoted, bp",
  upfront_pct: "Upfront, %",
  price: "Price",
};
const READ_AS = {
  par_spread_bp: "bp",
  quoted_spread_bp: "bp",
  upfront_pct: "percent",
  price: "number",
};
const HEADINGS = {
  par_spread_bp: "cds spread",
  quoted_spread_bp: "cds conventional spread",
  upfront_pct: "points pct",
  price: "clean px",
};
const USUAL_COUPON_BP = 100;

export function quoteRow(quote) {
  const given = Object.keys(LEVELS).find((name) => quote[name] != null);
  const end = input(
    { "aria-label": "Tenor or date", "data-headings": "term maturity" },
    quote.tenor ?? quote.maturity ?? "",
  );
  const kind = select({ "aria-label": "Quoted as", "data-carried": "" }, LEVELS, given);
  const level = input({ "aria-label": "Level", "data-main": "" }, quote[given]);
  const coupon = input(
    { "aria-label": "Coupon, bp", "data-as": "bp", "data-carried": "", "data-headings": "running" },
    quote.coupon_bp ?? "",
  );

  function fitKind() {
    level.dataset.as = READ_AS[kind.value];
    level.dataset.headings = HEADINGS[kind.value];
    coupon.disabled = kind.value === "par_spread_bp";
    if (coupon.disabled) coupon.value = "";
  }
  kind.addEventListener("input", () => {
    coupon.value ||= USUAL_COUPON_BP;
    fitKind();
  });
  fitKind();

  return {
    cells: [end, kind, level, coupon],
    /** A named index has a coupon of its own. */
    draft(isIndex) {
      coupon.toggleAttribute("data-optional", isIndex);
      return { ...term(end), [kind.value]: level, ...(!coupon.disabled && { coupon_bp: coupon }) };
    },
  };
}
