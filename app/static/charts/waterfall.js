// A waterfall: steps that add up to a total. It is a table with bars, so that it fits a phone.

import { html, table } from "../page/dom.js";
import { whole } from "../page/format.js";

const styleOf = (amount) => (Math.round(amount) === 0 ? "zero" : amount < 0 ? "loss" : "");

/** `steps` are [label, amount] pairs. */
export function waterfall(name, steps, total) {
  let level = 0;
  const bars = steps.map(([label, amount]) => ({
    label,
    amount,
    from: level,
    to: (level += amount),
  }));
  bars.push({ label: "Total", amount: total, from: 0, to: total });
  const ends = [0, ...bars.map(({ to }) => to)];
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const share = (amount) => `${(100 * amount) / (high - low || 1)}%`;

  const line = ({ label, amount, from, to }) => {
    const track = html("div", { class: `track ${styleOf(amount)}` }, html("i"));
    const lengths = { zero: -low, start: Math.min(from, to) - low, size: Math.abs(to - from) };
    for (const [length, value] of Object.entries(lengths))
      track.style.setProperty(`--${length}`, share(value));
    return [label, whole(amount), track];
  };
  return table(
    name,
    ["Part", "Profit", html("span", { class: "unseen" }, "Bar")],
    bars.map(line),
    "waterfall",
  );
}
