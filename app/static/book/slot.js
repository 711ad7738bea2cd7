// One of a book's files: its name, the buttons that choose and remove it, and how to read it.

import { readingSettings } from "../forms/reading.js";
import { Derived } from "../forms/request.js";
import { announceEdit, button, fileButton, html } from "../page/dom.js";

export class Slot {
  /** The user's own, which an example hides and does not replace. */
  #files = [];
  #example = null;

  /** `fileNames` tells the names that such a file often has. `onChoice()` follows a new file. */
  constructor(holder, { label, note, fileNames, settings = [], multiple = false, onChoice }) {
    Object.assign(this, { label, note, fileNames, multiple, onChoice });
    const attributes = {
      multiple,
      "aria-label": `Choose ${label.toLowerCase()}`,
      "data-label": label,
    };
    const [choose, picker] = fileButton("Choose", (files) => this.take(files), attributes);
    this.choose = choose;
    this.remove = button("×", () => this.take([]), {
      class: "remove",
      "aria-label": `Remove ${label.toLowerCase()}`,
    });
    this.name = html("span", { class: "file-name" });
    this.reading = readingSettings(settings);
    const line = html(
      "div",
      { class: "field" },
      html("b", {}, label),
      this.name,
      choose,
      picker,
      this.remove,
    );
    this.element = html(
      "div",
      { class: "slot", role: "group", "aria-label": label },
      line,
      this.reading.element,
    );
    holder.append(this.element);
    this.#show();
  }

  get files() {
    return this.#example ?? this.#files;
  }

  get isFilled() {
    return this.files.length > 0;
  }

  /** The user's `files`, even under an example, and the `settings` that are not left blank. */
  get own() {
    const values = Object.entries(this.reading.controls).map(([name, { value }]) => [name, value]);
    return { files: this.#files, settings: Object.fromEntries(values.filter(([, text]) => text)) };
  }

  /** Puts back what `own` gave. This is no new choice, so an example stays, as does the link. */
  restore({ files, settings }) {
    this.#files = files;
    this.reading.reset(settings);
    // A setting changes the figures, so it should not come back out of sight.
    this.reading.element.open = Object.keys(settings).length > 0;
    this.#show();
  }

  take(files) {
    this.#files = this.multiple ? files : files.slice(0, 1);
    this.reading.reset();
    this.onChoice();
    this.#show();
    announceEdit(this.element);
  }

  /** With null, the user's own files come back. */
  showExample(files) {
    this.#example = files;
    this.#show();
  }

  /** A draft of the file as the form's part `name`, and of how to read it under `prefix`. */
  draft(name, prefix = "") {
    if (!this.isFilled) return {};
    const settings = Object.entries(this.#example ? {} : this.reading.controls);
    return {
      [name]: new Derived(this.files, this.choose),
      ...Object.fromEntries(settings.map(([setting, control]) => [prefix + setting, control])),
    };
  }

  #show() {
    this.name.textContent = this.files.map(({ name }) => name).join(", ") || this.note;
    this.element.classList.toggle("filled", this.isFilled);
    this.remove.disabled = !this.#files.length || Boolean(this.#example);
    this.reading.element.hidden =
      this.remove.disabled || !Object.keys(this.reading.controls).length;
  }
}
