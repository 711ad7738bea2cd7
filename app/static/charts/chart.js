// An SVG chart of series over shared x values. Pointing at it, or the arrow keys, read its values.

import { html, svg } from "../page/dom.js";
import { SHAPES } from "./marks.js";
import { bandScale, linearScale, logScale } from "./scales.js";

const CHARACTER_WIDTH = 6.5;
const LEAST_WIDTH = 150; // less means that it is hidden, or not yet laid out
const RULE_SPACING = 15;
const MARGIN = { top: 14, right: 20, ticks: 20, label: 16 };

const keyTo = ({ name, colour = 0 }, ...more) =>
  html("li", { class: `series-${colour}` }, html("i", { class: "swatch" }), name, ...more);

export class Chart {
  #data;
  #scales;
  #index = 0;
  #cursor = svg("g", { class: "cursor" });

  /** `style`: title, unit, formatY, and optionally xLabel, shape, height and the axes' flags. */
  constructor(figure, style) {
    this.figure = figure;
    this.style = { shape: "line", height: 230, ...style };
    const name = `${style.title}. The arrow keys read its values.`;
    this.plot = svg("svg", {
      role: "img",
      "aria-label": name,
      tabindex: 0,
      height: this.style.height,
    });
    this.readout = html("div", { class: "readout", "aria-live": "polite" });
    this.legend = html("ul", { class: "legend" });
    const caption = html("figcaption", {}, style.title, " ", html("small", {}, style.unit));
    figure.append(caption, html("div", { class: "plot" }, this.plot, this.readout), this.legend);

    // Drawn in real pixels, so that text keeps its size at any width.
    new ResizeObserver(() => this.#render()).observe(figure);
    this.plot.addEventListener("pointermove", (event) => this.#pointAt(event));
    this.plot.addEventListener("keydown", (event) => this.#step(event));
    this.plot.addEventListener("focus", () => this.#read(this.#index));
    this.plot.addEventListener("pointerleave", () => this.#stopReading());
    this.plot.addEventListener("blur", () => this.#stopReading());
  }

  /**
   * `labels` name the `xs`. Each series has a name and `ys` (null for a gap), and maybe a colour,
   * `texts` to read out in place of its values, and what its shape needs (see marks.js).
   * `rules` are upright lines, each at an `x` and with a `text`. `span` is the x axis's two ends.
   */
  draw(data) {
    this.#data = { xLabel: this.style.xLabel, ...data };
    this.legend.replaceChildren(...(data.legend ? data.series.map((each) => keyTo(each)) : []));
    this.#render();
  }

  #fit(width) {
    const { xs, labels, series, xLabel } = this.#data;
    const { shape, height, fromZero, logarithmic, wholeX, wholeY } = this.style;
    const values = series
      .flatMap(({ ys, ranges = [] }) => [...ys, ...ranges.flat()])
      .filter((value) => value != null);
    if (fromZero || !values.length) values.push(0);

    const bottom = height - MARGIN.ticks - (xLabel ? MARGIN.label : 0);
    const y = logarithmic
      ? logScale(values, [bottom, MARGIN.top])
      : linearScale(values, [bottom, MARGIN.top], {
          tickCount: 5,
          padded: true,
          leastStep: wholeY ? 1 : 0,
        });
    const left = 10 + CHARACTER_WIDTH * Math.max(...y.ticks.map(({ text }) => text.length));
    const right = width - MARGIN.right;
    const x =
      shape === "bars"
        ? bandScale(labels, [left, right], CHARACTER_WIDTH)
        : linearScale(this.#data.span ?? xs, [left, right], {
            tickCount: width / 60,
            leastStep: wholeX ? 1 : 0,
          });
    return { x, y, left, right, bottom };
  }

  #axes() {
    const { x, y, left, right, bottom } = this.#scales;
    const across = (at, style) =>
      svg("line", { class: style, x1: left, x2: right, y1: at, y2: at });
    const middle = (text, at, drop) => svg("text", { class: "x", x: at, y: bottom + drop }, text);
    return [
      ...y.ticks.flatMap(({ value, text }) => [
        across(y.at(value), value === 0 ? "axis" : "grid"),
        svg("text", { class: "y", x: left - 6, y: y.at(value) + 4 }, text),
      ]),
      ...x.ticks.flatMap(({ value, text }) => [
        svg("path", { class: "axis", d: `M${x.at(value)},${bottom}v4` }),
        middle(text, x.at(value), 16),
      ]),
      middle(this.#data.xLabel, (left + right) / 2, 32),
    ];
  }

  #rules() {
    const { x, bottom } = this.#scales;
    return (this.#data.rules ?? []).flatMap(({ x: value, text }, i) => {
      const top = MARGIN.top + i * RULE_SPACING;
      return [
        svg("path", { class: "rule", d: `M${x.at(value)},${top - 9}V${bottom}` }),
        svg("text", { class: "value", x: x.at(value) + 4, y: top }, text),
      ];
    });
  }

  #render() {
    const width = this.figure.clientWidth;
    if (!this.#data || width < LEAST_WIDTH) return;
    const { x, y } = (this.#scales = this.#fit(width));
    const marks = this.#data.series.map((series) => {
      const points = this.#data.xs.map((px, i) => [px, series.ys[i]]);
      const shape = SHAPES[this.style.shape](points, x, y, series);
      return svg("g", { class: `series-${series.colour ?? 0}` }, shape);
    });
    this.plot.replaceChildren(...this.#axes(), ...marks, ...this.#rules(), this.#cursor);
    this.#stopReading();
  }

  #pointAt({ clientX }) {
    if (!this.#scales) return;
    const pixel = clientX - this.plot.getBoundingClientRect().left;
    const distances = this.#data.xs.map((value) => Math.abs(this.#scales.x.at(value) - pixel));
    this.#read(distances.indexOf(Math.min(...distances)));
  }

  #step(event) {
    const moves = {
      ArrowLeft: this.#index - 1,
      ArrowRight: this.#index + 1,
      Home: 0,
      End: Infinity,
    };
    if (event.key === "Escape") this.#stopReading();
    if (!(event.key in moves)) return;
    event.preventDefault();
    this.#read(moves[event.key]);
  }

  #read(wanted) {
    if (!this.#scales) return;
    const { xs, labels, series } = this.#data;
    const { x, y, left, right, bottom } = this.#scales;
    const i = (this.#index = Math.max(0, Math.min(wanted, xs.length - 1)));
    const at = x.at(xs[i]);
    const known = series.filter(({ ys }) => ys[i] != null);
    this.#cursor.replaceChildren(
      svg("path", { class: "axis", d: `M${at},${MARGIN.top}V${bottom}` }),
      ...known.map(({ ys, colour = 0 }) =>
        svg("circle", { class: `dot series-${colour}`, cx: at, cy: y.at(ys[i]), r: 4.5 }),
      ),
    );
    const textOf = ({ texts, ys }) => texts?.[i] ?? this.style.formatY(ys[i]);
    const lines = known.map((each) => keyTo(each, " ", html("b", {}, textOf(each))));
    this.readout.replaceChildren(html("strong", {}, labels[i]), html("ul", {}, lines));
    const beside = at < (left + right) / 2 ? at + 12 : at - 12 - this.readout.offsetWidth;
    this.readout.style.left = `${Math.max(0, Math.min(beside, right - this.readout.offsetWidth))}px`;
  }

  #stopReading() {
    this.#cursor.replaceChildren();
    this.readout.replaceChildren();
  }
}
