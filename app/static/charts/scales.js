// Axes. A scale has `at(value)`, its place in pixels, and `ticks` of {value, text}.

import { fixed, tidy } from "../page/format.js";

const between =
  (low, high, [start, end]) =>
  (value) =>
    start + ((value - low) / (high - low)) * (end - start);

const wholeNumbers = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** The next of 1, 2, 5, 10, 20 and so on. */
export function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return tidy(power * [1, 2, 5, 10].find((multiple) => multiple * power >= tidy(rough)));
}

function tickText(value, step) {
  if (value && step >= 1e6) return `${fixed(value / 1e6, 0)}m`;
  if (value && step >= 1e4) return `${fixed(value / 1e3, 0)}k`;
  return fixed(value, Math.min(20, Math.max(0, -Math.floor(Math.log10(step)))));
}

/** With `padded`, the ends move out to round numbers. */
export function linearScale(values, pixels, { tickCount, padded = false, leastStep = 0 }) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  // A flat line still needs an axis, and a solver's last digits are not a slope.
  if (high - low <= 1e-6 * Math.abs(high)) {
    const margin = Math.abs(high) / 10 || 1;
    [low, high] = [low && low - margin, high + margin];
  }
  const step = Math.max(roundStep((high - low) / tickCount), leastStep);
  if (padded) {
    low = Math.floor(tidy(low / step)) * step;
    high = Math.ceil(tidy(high / step)) * step;
  }
  const ticks = wholeNumbers(Math.ceil(tidy(low / step)), Math.floor(tidy(high / step))).map(
    (i) => ({ value: i * step, text: tickText(i * step, step) }),
  );
  return { at: between(low, high, pixels), ticks };
}

/** For probabilities: powers of ten, up to 100%. */
export function logScale(values, pixels) {
  const lowest = Math.min(-1, Math.floor(Math.log10(Math.min(...values))));
  const place = between(lowest, 0, pixels);
  const tick = (power) => ({ value: 10 ** power, text: `${tidy(10 ** (power + 2))}%` });
  return { at: (value) => place(Math.log10(value)), ticks: wholeNumbers(lowest, 0).map(tick) };
}

/** For bars: one band a label, with as many of the labels as there is room for. */
export function bandScale(labels, pixels, characterWidth) {
  const band = (pixels[1] - pixels[0]) / labels.length;
  const longest = Math.max(...labels.map((label) => label.length));
  const every = Math.ceil((characterWidth * (longest + 1)) / band);
  const ticks = labels.map((text, value) => ({ value, text })).filter((_, i) => i % every === 0);
  return { at: between(-0.5, labels.length - 0.5, pixels), ticks, band };
}
