// Builds elements. Strings become text nodes, so nothing from a user is ever parsed as markup.

export const find = (selector, within = document) => within.querySelector(selector);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter((child) => child != null));
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const input = (attributes, value = "") => html("input", { ...attributes, value });

/** `choices` maps each value to its label. */
export function select(attributes, choices, chosen) {
  const options = Object.entries(choices).map(([value, text]) => html("option", { value }, text));
  const node = html("select", attributes, options);
  if (chosen !== undefined) node.value = chosen;
  return node;
}

export const field = (label, control) =>
  html("div", { class: "field" }, html("label", {}, label, control));

/** Fills a <dl> from [label, value, class] lists. */
export function showFigures(list, figures) {
  const pair = ([label, value, style = ""]) =>
    html("div", { class: style }, html("dt", {}, label), html("dd", {}, value));
  list.replaceChildren(...figures.map(pair));
}

/** A table whose first column names the row. It can be scrolled by keyboard when too wide. */
export function showTable(holder, name, headings, rows) {
  const head = html("tr", {}, headings.map((text) => html("th", { scope: "col" }, text)));
  const line = ([first, ...rest]) =>
    html("tr", {}, html("th", { scope: "row" }, first), rest.map((cell) => html("td", {}, cell)));
  const table = html("table", {}, html("thead", {}, head), html("tbody", {}, rows.map(line)));
  const region = { class: "table", role: "region", "aria-label": name, tabindex: 0 };
  holder.replaceChildren(html("div", region, table));
}
