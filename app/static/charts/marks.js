// What a series is drawn with. Each shape takes [x, y] points, where y may be null, two scales
// and the series itself.

import { svg } from "../page/dom.js";
import { fixed } from "../page/format.js";

const MOST_DOTS = 45;
const WIDEST_BAR = 34;
const NARROWEST_LABEL = 22;
const STEPS_OF_A_DECAY = 12;

/** A null lifts the pen. */
function stroke(points, x, y) {
  const move = ([px, py], i) =>
    py == null ? "" : `${points[i - 1]?.[1] == null ? "M" : "L"}${x.at(px)},${y.at(py)}`;
  return svg("path", { class: "line", d: points.map(move).join("") });
}

function dots(points, x, y) {
  const known = points.filter(([, py]) => py != null);
  if (known.length > MOST_DOTS) return [];
  return known.map(([px, py]) =>
    svg("circle", { class: "dot", cx: x.at(px), cy: y.at(py), r: 2.5 }),
  );
}

/** A shape that reaches each point from the one before by `route(from, to)`. */
const joinedBy = (route) => (points, x, y) => {
  const path = points.flatMap((point, i) => (i ? route(points[i - 1], point) : [point]));
  return [stroke(path, x, y), ...dots(points, x, y)];
};

export const SHAPES = {
  line: joinedBy((_, to) => [to]),

  /** A hazard rate holds up to its node. */
  steps: joinedBy(([x0], [x1, y1]) => [
    [x0, y1],
    [x1, y1],
  ]),

  /** Under a constant hazard rate, survival is log-linear between nodes. */
  decay: joinedBy(([x0, y0], [x1, y1]) =>
    Array.from({ length: STEPS_OF_A_DECAY }, (_, i) => {
      const share = (i + 1) / STEPS_OF_A_DECAY;
      return [x0 + share * (x1 - x0), y0 ** (1 - share) * y1 ** share];
    }),
  ),

  /** Joined across gaps. `ranges` are each point's [bid, ask], and `flags` ring a point. */
  smile(points, x, y, { ranges, flags, nudge }) {
    const known = points.filter(([, py]) => py != null);
    const range = ([px, py], i) => {
      const [bid, ask] = ranges[i] ?? [];
      if (bid == null && ask == null) return [];
      const at = x.at(px) + nudge;
      const caps = [bid, ask].map((end) => (end == null ? "" : `M${at - 2.5},${y.at(end)}h5`));
      return svg("path", {
        class: "bid-ask",
        d: `M${at},${y.at(bid ?? py)}V${y.at(ask ?? py)}${caps.join("")}`,
      });
    };
    const ring = ([px, py], i) =>
      flags[i] && py != null
        ? svg("circle", { class: "flag", cx: x.at(px), cy: y.at(py), r: 7 })
        : [];
    return [
      ...points.flatMap(range),
      stroke(known, x, y),
      ...dots(known, x, y),
      ...points.flatMap(ring),
    ];
  },

  /** Touching bars, each `binWidth` wide. Of its count, the part in `tails` is set apart. */
  histogram(points, x, y, { binWidth, tails }) {
    const bar = (middle, height, style) => {
      const [left, right] = [x.at(middle - binWidth / 2), x.at(middle + binWidth / 2)];
      const box = {
        x: left,
        y: y.at(height),
        width: right - left - 1,
        height: y.at(0) - y.at(height),
      };
      return svg("rect", { class: style, ...box });
    };
    return points.flatMap(([px, py], i) => [bar(px, py, "bar"), bar(px, tails[i], "bar tail")]);
  },

  /** Each carries its value where there is room, since most are slivers beside the largest. */
  bars(points, x, y) {
    const width = Math.min(WIDEST_BAR, 0.7 * x.band);
    const bar = ([px, py]) => {
      const [middle, top, bottom] = [x.at(px), y.at(Math.max(py, 0)), y.at(Math.min(py, 0))];
      const box = { x: middle - width / 2, y: top, width, height: bottom - top };
      const value = svg("text", { class: "x value", x: middle, y: top - 4 }, fixed(py, 0));
      return [svg("rect", { class: "bar", ...box }), x.band >= NARROWEST_LABEL ? value : null];
    };
    return points.filter(([, py]) => py != null).flatMap(bar);
  },
};
