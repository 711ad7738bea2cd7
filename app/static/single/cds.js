// The CDS panel: one deal on the curve above, with its settlement and its risk.

import { Chart } from "../charts/chart.js";
import { term } from "../forms/request.js";
import { find, html, showFigures, showTable } from "../page/dom.js";
import { count, fixed, money, percent } from "../page/format.js";
import { marketForm } from "../page/market.js";
import { Panel } from "../page/panel.js";
import { curveDraft, curveForm, isIndexCurve } from "./curve.js";

const controls = find("#cds form.terms").elements;
const cs01Chart = new Chart(find("#cs01-chart"), {
  title: "CS01 by tenor",
  unit: "+1 bp on one quote",
  shape: "bars",
  fromZero: true,
  height: 170,
  formatY: money,
});

function draft() {
  const { side, notional, coupon_bp } = controls;
  coupon_bp.toggleAttribute("data-optional", isIndexCurve());
  const deal = { ...term(controls.term), coupon_bp, notional, side };
  return { curve: curveDraft(), ...deal, risk: true, cashflows: true };
}

function whoPays({ cash_settlement, cash_settlement_date, maturity }, { side, coupon_bp, curve }) {
  const verb = cash_settlement < 0 ? "receive" : "pay";
  const cash = `${curve.currency.toUpperCase()} ${money(Math.abs(cash_settlement))}`;
  const coupon = coupon_bp === undefined ? "the index's coupon" : `${coupon_bp} bp a year`;
  const coupons = `${side === "buy" ? "pay" : "receive"} ${coupon}`;
  return [
    `As ${side === "buy" ? "buyer" : "seller"} of protection, `,
    html("strong", {}, `you ${verb} ${cash}`),
    ` on ${cash_settlement_date}, then ${coupons} until ${maturity} or default.`,
  ];
}

function showRisk({ risk, present_value }) {
  showFigures(find("#risk"), [
    ["CS01, +1 bp", money(risk.cs01)],
    ["IR01, +1 bp", money(risk.ir01)],
    ["Recovery, +1 pt", money(risk.recovery01)],
    ["Jump to default", money(risk.jump_to_default)],
    ["Present value", money(present_value)],
  ]);
  const buckets = risk.cs01_buckets;
  cs01Chart.draw({
    xs: buckets.map((_, i) => i),
    labels: buckets.map(({ tenor }) => tenor),
    series: [{ name: "CS01", ys: buckets.map(({ cs01 }) => cs01) }],
  });
}

function showCoupons(cashflows) {
  const headings = ["Pay date", "From", "To", "Days", "Amount", "Discount factor", "Survival"];
  const line = (coupon) => [
    coupon.pay_date,
    coupon.first_day,
    coupon.last_day,
    coupon.days,
    money(coupon.amount),
    fixed(coupon.discount_factor, 6),
    percent(coupon.survival_probability, 4),
  ];
  showTable(find("#coupons"), "Coupons", headings, cashflows.map(line));
}

function show(answer, request) {
  find("#who-pays").replaceChildren(...whoPays(answer, request));
  showFigures(find("#cds-dates"), [
    ["Accrual start", answer.accrual_start],
    ["Step-in", answer.step_in_date],
    ["Cash settlement", answer.cash_settlement_date],
    ["Maturity", answer.maturity],
  ]);
  showFigures(find("#settlement"), [
    ["Par spread, bp", fixed(answer.par_spread_bp, 4)],
    ["Quoted spread, bp", fixed(answer.quoted_spread_bp, 4)],
    ["Price", fixed(answer.clean_price, 6)],
    ["Principal", money(answer.clean_upfront)],
    // The API's accrued is what this side receives. Turned round, the column adds up.
    [`Accrued (${count(answer.accrued_days, "day")})`, money(-answer.accrued)],
    ["Cash amount", money(answer.cash_settlement), "total"],
  ]);
  showRisk(answer);
  showCoupons(answer.cashflows);
  return { warnings: answer.warnings };
}

export const cdsPanel = new Panel(find("#cds"), {
  follows: [marketForm, curveForm],
  run: async (call) => show(await call.post("cds/price", draft()), call.latest.body),
});
