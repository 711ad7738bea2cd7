// A list of rows that the user can add to and remove from: quotes, rates or models.

import { announceEdit, button, find, html } from "../page/dom.js";

const byFieldset = new WeakMap();

export const controlsOf = (row) => [...row.querySelectorAll("input, select")];

/** Returns false, and changes nothing, if the control is a list without that choice. */
export function setText(control, text) {
  if (control.options && ![...control.options].some(({ value }) => value === text)) return false;
  control.value = text;
  control.dispatchEvent(new Event("input")); // for its row alone, whose other cells may depend on it
  return true;
}

/** A box marked data-carried is filled in from the row above, so it does not count. */
const isBlank = (row) =>
  [...row.querySelectorAll("input:not([data-carried])")].every(({ value }) => !value.trim());

export class Rows {
  #parts = new WeakMap();

  static within(form) {
    return [...form.querySelectorAll("fieldset")].flatMap((each) => byFieldset.get(each) ?? []);
  }

  /** `make(values)` returns a row's `cells`, with whatever else its owner wants to keep. */
  constructor(fieldset, { noun, make, most = Infinity }) {
    Object.assign(this, { noun, make, most, name: fieldset.name });
    byFieldset.set(fieldset, this);
    this.list = find(".rows", fieldset);
    this.addButton = find(".add", fieldset);
    this.addButton.addEventListener("click", () => {
      controlsOf(this.addAfter(this.list.lastElementChild))[0].focus();
      this.edited();
    });
  }

  get all() {
    return [...this.list.children].map((row) => this.#parts.get(row));
  }

  get filled() {
    return [...this.list.children]
      .filter((row) => !isBlank(row))
      .map((row) => this.#parts.get(row));
  }

  get texts() {
    return [...this.list.children].map((row) => controlsOf(row).map(({ value }) => value));
  }

  set(values) {
    this.list.replaceChildren(...values.map((each) => this.#make(each)));
    this.#renumber();
  }

  /** Returns whether every text had a place. */
  setTexts(table) {
    const kept = table.slice(0, this.most);
    this.set(kept.map(() => ({})));
    // A row's controls are found anew for each text, since a choice may change those after it.
    const placed = kept.flatMap((texts, r) =>
      texts.map((text, c) => {
        const control = controlsOf(this.list.children[r])[c];
        return control !== undefined && setText(control, text);
      }),
    );
    return kept.length === table.length && placed.every(Boolean);
  }

  /** The new row takes the controls marked data-carried from the one above it. */
  addAfter(above) {
    const row = this.#make({});
    above.after(row);
    controlsOf(above).forEach((control, c) => {
      if ("carried" in control.dataset) setText(controlsOf(row)[c], control.value);
    });
    return row;
  }

  canAddAfter(row) {
    return !isBlank(row) && this.list.children.length < this.most;
  }

  edited() {
    this.#renumber();
    announceEdit(this.list);
  }

  #make(values) {
    const parts = this.make(values);
    const remove = button("×", () => this.#remove(row), { class: "remove" });
    const row = html("div", { class: "row", role: "group" }, parts.cells, remove);
    this.#parts.set(row, parts);
    return row;
  }

  #remove(row) {
    controlsOf(row.nextElementSibling ?? row.previousElementSibling)[0].focus();
    row.remove();
    this.edited();
  }

  #renumber() {
    const rows = [...this.list.children];
    rows.forEach((row, i) => {
      const remove = find(".remove", row);
      row.setAttribute("aria-label", `${this.noun} ${i + 1}`);
      remove.setAttribute("aria-label", `Remove ${this.noun.toLowerCase()} ${i + 1}`);
      remove.disabled = rows.length === 1;
    });
    this.addButton.disabled = rows.length >= this.most;
  }
}
