// A panel that reads a dropped or chosen file, and puts one of the things in it into an editor.

import { errorTable, readingSettings, whyNotLoaded } from "../forms/reading.js";
import { asIs } from "../forms/request.js";
import { wordingFor } from "../forms/wording.js";
import { button, field, find, html, select, showFigures } from "./dom.js";
import { Panel } from "./panel.js";

const STATUS = {
  pending: "Reading…",
  current: "Read",
  partial: "Read with errors",
  failed: "Not read",
};
const READ_AS = {
  layout: "Layout",
  sheet: "Sheet",
  spread_type: "Spreads",
  spread_unit: "Spread unit",
  date_order: "Dates",
  decimal_mark: "Decimal mark",
};

export class FilePanel extends Panel {
  #file;
  #items = new Map();
  #inPageWords;

  /**
   * `draft(call, settings)` gives the request's other fields, `itemsOf(answer, call)` a Map of the
   * file's things by name, and `load(item)` puts one in the editor and returns any warnings about it.
   */
  constructor(section, { title, noun, route, settings, draft, itemsOf, load }) {
    section.append(find("#file-panel").content.cloneNode(true));
    super(section, { run: (call) => this.#read(call), status: STATUS });
    Object.assign(this, { noun, route, draft, itemsOf, load });
    this.settings = readingSettings(settings);
    this.choice = select({}, {});
    this.choice.addEventListener("input", () => this.#loadChosen());
    find("h2", section).prepend(`${title} `);
    find(".actions", section).append(
      button("Read again", () => this.refresh()),
      button("Close", () => this.close()),
    );
    this.form.append(this.settings.element);
    find(".choice-of-item", section).append(field(`${noun} to load`, this.choice));
  }

  open(file, settings) {
    this.#file = file;
    this.settings.reset(settings);
    find("h2 small", this.section).textContent = file.name;
    this.section.hidden = false;
    find("h2", this.section).focus();
    this.refresh();
  }

  close() {
    this.sleep();
    this.#file = undefined;
    this.section.hidden = true;
  }

  /** Reading again would overwrite what has been typed since, so only a failure is retried. */
  wake() {
    if (["failed", "pending"].includes(this.section.dataset.state)) this.refresh();
  }

  async #read(call) {
    if (!this.#file) return { state: "idle" };
    const { controls } = this.settings;
    const draft = { file: asIs(this.#file), ...controls, ...(await this.draft(call, controls)) };
    const answer = await call.post(this.route, draft);
    this.#inPageWords = wordingFor(call.allControls);
    this.#offer(await this.itemsOf(answer, call));
    this.#show(answer);
    if (!this.#items.size) this.settings.element.open = true;
    return { warnings: answer.warnings, state: answer.errors.length ? "partial" : "current" };
  }

  #offer(items) {
    const chosen = this.choice.value;
    this.#items = items;
    this.choice.replaceChildren(
      ...[...items.keys()].map((name) => new Option(name, name, false, name === chosen)),
    );
    find(".choice-of-item", this.section).hidden = items.size < 2;
    this.#loadChosen();
  }

  #loadChosen() {
    const warnings = this.#items.size ? this.load(this.#items.get(this.choice.value)) : [];
    const note = (warning) => html("p", { class: "warning" }, this.#inPageWords(warning));
    find(".item-notes", this.section).replaceChildren(...warnings.map(note));
  }

  #show({ read_as, errors }) {
    const known = Object.entries(READ_AS).filter(([name]) => read_as[name]);
    showFigures(find(".strip", this.section), [
      [`${this.noun}s`, this.#items.size],
      ...known.map(([name, label]) => [label, read_as[name].replaceAll("_", " ")]),
    ]);
    const line = (error) => [
      error.row,
      error.column,
      this.#inPageWords({ detail: whyNotLoaded(error) }),
    ];
    const rows = errorTable(
      "Rows that did not load",
      ["Row", "Column", "Why it did not load"],
      errors.map(line),
    );
    find(".bad-rows", this.section).replaceChildren(rows ?? "");
  }
}
