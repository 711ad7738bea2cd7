// A fitted run: its smile with bid and ask, each expiry's forward, and any arbitrage.

import { Chart } from "../charts/chart.js";
import { STRIKE_AXES } from "../charts/strikes.js";
import { find, heading, html, showTable, table } from "../page/dom.js";
import { fixed, inPercent, inWords, percent } from "../page/format.js";

const COLOURS = 8;
const RANGE_SPACING = 3; // pixels between the bid and ask bars of expiries at one strike
const FORWARD_SOURCES = { given: "The run", parity: "Put-call parity", curve: "The curve" };

const chart = new Chart(find("#smile-chart"), {
  title: "Smile",
  unit: "volatility in %, with a bar from bid to ask",
  shape: "smile",
  height: 300,
});

const expiryChoice = find("#smile-expiry");
let redraw;
expiryChoice.addEventListener("input", () => redraw());

export const levelOf = (strike) => Object.values(strike)[0];

/** Every strike of the run, rising. */
export function strikesOf({ expiries }) {
  const levels = expiries.flatMap(({ quotes }) => quotes.map(({ strike }) => levelOf(strike)));
  return [...new Set(levels)].sort((a, b) => a - b);
}

function reading({ volatility, bid_volatility: bid, ask_volatility: ask }) {
  const market = bid == null && ask == null ? "" : ` (${percent(bid, 1)} / ${percent(ask, 1)})`;
  return `${percent(volatility, 1)}${market}`;
}

function drawSmile(fitted, xLabel) {
  const expiries = fitted.expiries.filter(({ expiry }) =>
    [expiry, ""].includes(expiryChoice.value),
  );
  const xs = strikesOf({ expiries });
  const series = expiries.map((each, e) => {
    const { expiry, quotes } = each;
    const at = xs.map((x) => quotes.find(({ strike }) => levelOf(strike) === x));
    const flagged = fitted.arbitrage.filter((found) => found.expiry === expiry);
    return {
      name: expiry,
      colour: fitted.expiries.indexOf(each) % COLOURS,
      nudge: RANGE_SPACING * (e - (expiries.length - 1) / 2),
      ys: at.map((quote) => inPercent(quote?.volatility)),
      ranges: at.map((quote) => [quote?.bid_volatility, quote?.ask_volatility].map(inPercent)),
      flags: xs.map((x) => flagged.some(({ strike }) => levelOf(strike) === x)),
      texts: at.map((quote) => quote && reading(quote)),
    };
  });
  const margin = (xs.at(-1) - xs[0]) / 25;
  const span = [xs[0] - margin, xs.at(-1) + margin];
  chart.draw({ xs, span, xLabel, labels: xs.map((x) => `Strike ${x}`), series, legend: true });
}

function showExpiries({ expiries }) {
  const headings = [
    "Expiry",
    "Forward price",
    "Forward, bp",
    "Forward from",
    "ATM vol",
    "Worst miss, cents",
  ];
  const line = (each) => [
    each.expiry,
    fixed(each.forward_price, 3),
    fixed(each.at_the_money_spread_bp, 2),
    FORWARD_SOURCES[each.forward_from],
    percent(each.at_the_money_volatility, 1),
    fixed(Math.max(...each.quotes.map((quote) => quote.outside_bid_ask_bp)), 2),
  ];
  showTable(find("#expiries"), "Expiries", headings, expiries.map(line));
}

function arbitrageTable(title, note, found) {
  if (!found?.length) return [];
  const line = ({ kind, expiry, strike, size_bp }) => [
    inWords(kind),
    expiry,
    levelOf(strike),
    fixed(size_bp, 2),
  ];
  return [
    heading(title, note),
    table(title, ["Kind", "Expiry", "Strike", "Size, cents"], found.map(line)),
  ];
}

function showArbitrage({ arbitrage, arbitrage_before_repair: before }) {
  const none = html(
    "p",
    { class: "all-clear" },
    `The ${before ? "repaired" : "mid"} premiums allow no arbitrage.`,
  );
  find("#arbitrage").replaceChildren(
    ...(arbitrage.length
      ? arbitrageTable("Arbitrage", "in the mids, ringed in the chart", arbitrage)
      : [none]),
    ...arbitrageTable("Before the repair", "in the quoted mids", before),
  );
}

/** `fitted` is null where there is no run. */
export function showSmile(fitted, strikeIn) {
  find("#fit").hidden = !fitted;
  find("#no-run").hidden = Boolean(fitted);
  if (!fitted) return;
  const option = ({ expiry }) => new Option(expiry, expiry, false, expiry === expiryChoice.value);
  expiryChoice.replaceChildren(new Option("All expiries", ""), ...fitted.expiries.map(option));
  redraw = () => drawSmile(fitted, STRIKE_AXES[strikeIn]);
  redraw();
  showExpiries(fitted);
  showArbitrage(fitted);
}
