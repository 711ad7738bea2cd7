// Rows that behave like a spreadsheet: Enter and the arrows move, and a pasted block fills cells.

import { find } from "../page/dom.js";
import { clearErrors, markError } from "./errors.js";
import { controlsOf, Rows, setText } from "./rows.js";

/** Lines of cells. Text without tabs is split at spaces, if that gives every line as many cells. */
export function cellsOf(text) {
  const lines = text.replace(/^(\r?\n)+|(\r?\n)+$/g, "").split(/\r?\n|\r/);
  const splitAt = (gap) =>
    lines.map((line) =>
      line
        .trim()
        .replace(/ *\/ */g, "/")
        .split(gap),
    );
  const isEven = (table) =>
    table[0].length > 1 && table.every((row) => row.length === table[0].length);
  const spaced =
    text.includes("\t") || lines.length === 1 ? [] : [splitAt(/ {2,}/), splitAt(/ +(?!%|bp)/)];
  return spaced.find(isEven) ?? lines.map((line) => line.split("\t").map((cell) => cell.trim()));
}

/** A list's choice is known by its value, its label or the label's first word. */
function choiceFor(list, text) {
  const names = ({ value, text: label }) => [value, label, label.split(",")[0]];
  const matches = (option) =>
    names(option).some((name) => name.toLowerCase() === text.toLowerCase());
  return [...list.options].find(matches)?.value;
}

const wordsOf = (text) => text.toLowerCase().match(/\p{L}+|%/gu) ?? [];

/** Why a heading is not a box's. Its words must begin those of the box's label or data-headings. */
function misfit(heading, box, row) {
  const list = "main" in box.dataset ? find("select:enabled", row) : null;
  const choice = list?.selectedOptions[0].text ?? "";
  const own = wordsOf(`${box.ariaLabel} ${box.dataset.headings ?? ""} ${choice} mid`);
  const isOwn = (word) => own.some((each) => `${each}s`.startsWith(word));
  if (wordsOf(heading).every(isOwn)) return null;
  const [readAs, cure] = list ? [` as “${choice}”`, `Set “${list.ariaLabel}”`] : ["", "Move it"];
  return `the column “${heading}” would fill “${box.ariaLabel}”${readAs}. ${cure} first, or leave out the headings if that is right.`;
}

/** A list is passed over unless the text is one of its choices. Returns why they do not fit, if so. */
function fillRow(row, firstColumn, texts, headings) {
  let next = 0;
  for (const control of controlsOf(row).slice(firstColumn)) {
    if (next === texts.length) break;
    const text = control.options ? choiceFor(control, texts[next]) : texts[next];
    if (text === undefined || control.disabled) continue;
    const problem = !control.options && misfit(headings[next] ?? "", control, row);
    if (problem) return problem;
    setText(control, text);
    next += 1;
  }
  const isTooWide = texts.slice(next).some(Boolean);
  return isTooWide ? "the block has more columns than there are boxes to fill." : null;
}

function enter(control) {
  control?.focus();
  control?.select?.();
}

export class Sheet extends Rows {
  /** With `grouped`, the first column parts the rows into tables, and a paste stays in its own. */
  constructor(fieldset, { grouped = false, ...options }) {
    super(fieldset, options);
    this.grouped = grouped;
    this.list.addEventListener("keydown", (event) => this.#move(event));
    this.list.addEventListener("paste", (event) => this.#paste(event));
    this.list.addEventListener("input", () => clearErrors(this));
  }

  #move(event) {
    const { key, target, shiftKey } = event;
    const row = target.closest(".row");
    const column = controlsOf(row).indexOf(target);
    if (column < 0 || event.altKey || event.ctrlKey || event.metaKey) return;
    if (key === "Enter") this.#moveDown(row, column, shiftKey ? -1 : 1, { mayAdd: !shiftKey });
    else if (shiftKey) return;
    else if (key === "ArrowDown" || key === "ArrowUp")
      this.#moveDown(row, column, key === "ArrowUp" ? -1 : 1);
    else if (key === "ArrowLeft" && !target.selectionStart) this.#moveAcross(row, target, -1);
    else if (key === "ArrowRight" && isAtEnd(target)) this.#moveAcross(row, target, 1);
    else return;
    event.preventDefault();
  }

  #moveDown(row, column, step, { mayAdd = false } = {}) {
    const next = step > 0 ? row.nextElementSibling : row.previousElementSibling;
    if (next && controlsOf(next)[column].disabled) this.#moveDown(next, column, step);
    else if (next) enter(controlsOf(next)[column]);
    else if (mayAdd && this.canAddAfter(row)) {
      enter(controlsOf(this.addAfter(row)).find((control) => !("carried" in control.dataset)));
      this.edited();
    }
  }

  #moveAcross(row, from, step) {
    const usable = controlsOf(row).filter((control) => !control.disabled);
    enter(usable[usable.indexOf(from) + step]);
  }

  #paste(event) {
    const row = event.target.closest(".row");
    const column = controlsOf(row).indexOf(event.target);
    const block = cellsOf(event.clipboardData.getData("text"));
    if (event.defaultPrevented || column < 0 || block.flat().length === 1) return;
    event.preventDefault();
    const hasFigures = block.map((cells) => /\d/.test(cells.join("")));
    const headings = !hasFigures[0] && hasFigures[1] ? block.shift() : [];
    const [before, index] = [this.texts, [...this.list.children].indexOf(row)];
    const problem = this.#fill(row, column, block, headings);
    if (problem) this.setTexts(before);
    else this.edited();
    const control = controlsOf(this.list.children[index])[column];
    control.focus();
    if (problem) markError(this, control, `Nothing was pasted: ${problem}`);
  }

  /** Returns why the block does not fit, if it does not. */
  #fill(first, column, block, headings) {
    // A whole table replaces the old one, whose last rows and columns would otherwise stay unnoticed.
    const isWhole = !first.previousElementSibling && column === 0 && block[0].length > 1;
    if (isWhole && block.length > 1) {
      this.list.replaceChildren(first);
      for (const box of first.querySelectorAll("input:not([data-carried])")) setText(box, "");
    }
    const tooLong = `the table takes at most ${this.most} rows.`;
    if (block.length > this.most) return tooLong;
    let row;
    for (const texts of block) {
      row = row ? this.#below(row, column) : first;
      const problem = fillRow(row, column, texts, headings);
      if (problem) return problem;
    }
    return this.list.children.length > this.most ? tooLong : null;
  }

  #below(row, column) {
    const next = row.nextElementSibling;
    const groupOf = (each) => (this.grouped && column > 0 ? controlsOf(each)[0].value : "");
    return next && groupOf(next) === groupOf(row) ? next : this.addAfter(row);
  }
}

const isAtEnd = (control) => control.options || control.selectionEnd === control.value.length;
