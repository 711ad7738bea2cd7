// A list of rows that the user can add to and remove from: quotes, rates or models.

import { find, html } from "./dom.js";

export class Rows {
  #parts = new WeakMap();

  /** `make(values)` returns a row's `cells`, with whatever else its owner wants to keep. */
  constructor(fieldset, { noun, make, blank = () => ({}), most = Infinity }) {
    Object.assign(this, { noun, make, most });
    this.list = find(".rows", fieldset);
    this.addButton = find(".add", fieldset);
    this.addButton.addEventListener("click", () => {
      find("input, select", this.#add(blank())).focus();
      this.#edited();
    });
  }

  get all() {
    return [...this.list.children].map((row) => this.#parts.get(row));
  }

  set(values) {
    this.list.replaceChildren();
    for (const each of values) this.#add(each);
    this.#renumber();
  }

  #add(values) {
    const parts = this.make(values);
    const remove = html("button", { type: "button", class: "remove" }, "×");
    const row = html("div", { class: "row", role: "group" }, parts.cells, remove);
    remove.addEventListener("click", () => {
      find("input, select", row.nextElementSibling ?? row.previousElementSibling).focus();
      row.remove();
      this.#edited();
    });
    this.#parts.set(row, parts);
    this.list.append(row);
    return row;
  }

  #edited() {
    this.#renumber();
    this.list.dispatchEvent(new Event("input", { bubbles: true }));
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
