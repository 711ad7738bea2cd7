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

export function button(label, onClick, attributes = {}) {
  const node = html("button", { type: "button", ...attributes }, label);
  node.addEventListener("click", onClick);
  return node;
}

/** Calls `onFiles` with the files that the user picks. */
export function fileButton(label, onFiles, { multiple = false, ...attributes } = {}) {
  const picker = html("input", { type: "file", hidden: "", ...(multiple && { multiple: "" }) });
  picker.addEventListener("input", (event) => event.stopPropagation());
  picker.addEventListener("change", () => {
    if (picker.files.length) onFiles([...picker.files]);
    picker.value = ""; // so that the same file can be chosen again once it is corrected
  });
  return [button(label, () => picker.click(), attributes), picker];
}

/** Tells the panels and the link that a script has changed a form's values. */
export const announceEdit = (node) => node.dispatchEvent(new Event("input", { bubbles: true }));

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

/**
 * A table whose first column names the row. A cell is its content, or a whole <td>. It can be
 * scrolled by keyboard when too wide.
 */
export function table(name, headings, rows, style = "") {
  const head = html(
    "tr",
    {},
    headings.map((text) => html("th", { scope: "col" }, text)),
  );
  const cell = (each) => (each instanceof HTMLTableCellElement ? each : html("td", {}, each));
  const line = ([first, ...rest]) =>
    html("tr", {}, html("th", { scope: "row" }, first), rest.map(cell));
  const whole = html("table", {}, html("thead", {}, head), html("tbody", {}, rows.map(line)));
  return html(
    "div",
    { class: `table ${style}`, role: "region", "aria-label": name, tabindex: 0 },
    whole,
  );
}

export const showTable = (holder, ...contents) => holder.replaceChildren(table(...contents));

export const heading = (title, note) => html("h3", {}, title, " ", html("small", {}, note));

/** The first of many rows, and then one that counts the rest. */
export function firstRows(rows, most) {
  if (rows.length <= most) return rows;
  const rest = html("td", { colspan: rows[0].length - 1 }, `And ${rows.length - most} more.`);
  return [...rows.slice(0, most), ["…", rest]];
}
