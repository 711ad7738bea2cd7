// Reads a request out of form controls, and remembers which control each JSON pointer came from.
//
// A draft is a request body with controls where values go. What the user typed is judged by the
// service alone: text that is no number is sent as text, and comes back refused with a pointer.

import { tidy } from "../page/format.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const AMOUNT = /^(-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|-?\d+\.?\d*)\s*(k|mm?|bn?)?$/i;
const WITH_UNIT = /^(.+?)\s*(%|bps?)$/i;
const MULTIPLES = { k: 1e3, m: 1e6, mm: 1e6, b: 1e9, bn: 1e9 };

const number = (text) => (NUMBER.test(text) && isFinite(text) ? Number(text) : text);

/** A reader of numbers whose own unit is `unitBp`, which may be typed in % or bp instead. */
const inUnit = (unitBp) => (text) => {
  const [, digits, suffix] = WITH_UNIT.exec(text) ?? [];
  if (!digits || typeof number(digits) !== "number") return number(text);
  return tidy((digits * (suffix === "%" ? 100 : 1)) / unitBp);
};
const decimal = inUnit(10_000);
const listOf = (reader) => (text) => text.split(/,?\s+/).map(reader);

function amount(text) {
  const [, digits, suffix] = AMOUNT.exec(text) ?? [];
  if (!digits) return number(text);
  return tidy(digits.replaceAll(",", "") * (MULTIPLES[suffix?.toLowerCase()] ?? 1));
}

/** One figure, or 95/110, where either side may be left out. */
function bidAsk(text) {
  if (!text.includes("/")) return number(text);
  return text.split("/").map((side) => (side.trim() ? number(side.trim()) : null));
}

/** Pairs like "Emittent=name, Notes=", as an object. */
function renames(text, control) {
  const pairs = text
    .split(/\s*[,;]\s*/)
    .filter(Boolean)
    .map((pair) => pair.split(/\s*=\s*/));
  const cure = "Write each as Emittent=name, or as Notes= to ignore it, with commas between.";
  check(
    pairs.every((pair) => pair.length === 2),
    control,
    cure,
  );
  return Object.fromEntries(pairs);
}

/** By a control's data-as attribute. */
const READERS = {
  text: (text) => text,
  number,
  amount,
  decimal,
  percent: inUnit(100),
  bp: inUnit(1),
  texts: listOf(String),
  numbers: listOf(number),
  decimals: listOf(decimal),
  bidAsk,
  renames,
  flag: (text) => text === "true",
};

export function valueOf(control) {
  const text = control.value.trim();
  if (text === "" && "optional" in control.dataset) return undefined;
  return READERS[control.dataset.as ?? "text"](text, control);
}

/** In a draft: a value that was worked out from a control, which answers for its errors. */
export class Derived {
  constructor(value, control) {
    Object.assign(this, { value, control });
  }
}

/** In a draft: a value that no control answers for, such as a part of an earlier answer. */
export const asIs = (value) => new Derived(value, null);

/** Errors in what the user gave, each a `detail` and the `control` at fault, if one is. */
export class InputError extends Error {
  constructor(...errors) {
    super(errors[0].detail);
    this.errors = errors;
  }
}

/** For the few errors that stop a request from being made at all. */
export function check(condition, control, detail) {
  if (!condition) throw new InputError({ control, detail });
}

/** One box takes either a tenor or a maturity date. */
export const term = (control) =>
  /\d[-/.]\d|^\s*\d{8}/.test(control.value) ? { maturity: control } : { tenor: control };

export function read(draft) {
  const controls = new Map();

  function walk(node, pointer) {
    if (node instanceof Element) return walk(new Derived(valueOf(node), node), pointer);
    if (node instanceof Derived) {
      if (node.control) controls.set(pointer, node.control);
      return node.value;
    }
    if (Array.isArray(node)) return node.map((each, i) => walk(each, `${pointer}/${i}`));
    if (typeof node !== "object") return node;
    const members = Object.entries(node).map(([key, each]) => [
      key,
      walk(each, `${pointer}/${key}`),
    ]);
    return Object.fromEntries(members.filter(([, value]) => value !== undefined));
  }

  return { body: walk(draft, ""), controls };
}
