// What a form holds, as tables of texts by name. A single box is a table of one cell.

import { announceEdit } from "../page/dom.js";
import { Rows, setText } from "./rows.js";

const named = (form) => [...form.querySelectorAll(":is(input, select)[name]")];

export function textsOf(form) {
  return Object.fromEntries([
    ...named(form).map(({ name, value }) => [name, [[value]]]),
    ...Rows.within(form).map((rows) => [rows.name, rows.texts]),
  ]);
}

/** Returns whether every text had a place. */
export function restore(form, texts) {
  const placed = [
    ...named(form).map((control) => setText(control, texts[control.name].join(";"))),
    ...Rows.within(form).map((rows) => rows.setTexts(texts[rows.name])),
  ];
  announceEdit(form);
  return placed.every(Boolean);
}

/** Sets controls by name, as a preset or a file does. */
export function fill(form, values) {
  for (const [name, value] of Object.entries(values)) form.elements[name].value = value;
  announceEdit(form);
}

/** Shows what is marked data-when="name=value" only while that control has that value. */
export function showWhatApplies(form) {
  for (const part of form.querySelectorAll("[data-when]")) {
    const [name, value] = part.dataset.when.split("=");
    part.hidden = form.elements[name].value !== value;
  }
}
