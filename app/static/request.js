// Reads a request out of form controls, and remembers which control each JSON pointer came from.
//
// A draft is a request body with controls where values go. What the user typed is judged by the
// service alone: text that is no number is sent as text, and comes back refused with a pointer.

import { tidy } from "./format.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const AMOUNT = /^([1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|\d+\.?\d*)\s*(k|mm?|bn?)?$/i;
const MULTIPLES = { k: 1e3, m: 1e6, mm: 1e6, b: 1e9, bn: 1e9 };

const number = (text) => (NUMBER.test(text) && isFinite(text) ? Number(text) : text);

function amount(text) {
  const [, digits, suffix] = AMOUNT.exec(text) ?? [];
  if (!digits) return number(text);
  return tidy(digits.replaceAll(",", "") * (MULTIPLES[suffix?.toLowerCase()] ?? 1));
}

/** By a control's data-as attribute. */
const READERS = {
  text: (text) => text,
  number,
  amount,
  numbers: (text) => text.split(/,?\s+/).map(number),
  flag: (text) => text === "true",
};

export function valueOf(control) {
  const text = control.value.trim();
  if (text === "" && "optional" in control.dataset) return undefined;
  return READERS[control.dataset.as ?? "text"](text);
}

/** In a draft: a value that was worked out from a control, which answers for its faults. */
export class Derived {
  constructor(value, control) {
    Object.assign(this, { value, control });
  }
}

/** For the few faults that stop a request from being made at all. */
export class Unreadable extends Error {
  constructor(control, detail) {
    super(detail);
    this.control = control;
  }
}

/** One box takes either a tenor or a maturity date. */
export const term = (control) =>
  /\d[-/.]\d|^\s*\d{8}/.test(control.value) ? { maturity: control } : { tenor: control };

export function read(draft) {
  const controls = new Map();

  function walk(node, pointer) {
    if (node instanceof Element) return walk(new Derived(valueOf(node), node), pointer);
    if (node instanceof Derived) {
      controls.set(pointer, node.control);
      return node.value;
    }
    if (Array.isArray(node)) return node.map((each, i) => walk(each, `${pointer}/${i}`));
    if (typeof node !== "object") return node;
    const members = Object.entries(node).map(([key, each]) => [key, walk(each, `${pointer}/${key}`)]);
    return Object.fromEntries(members.filter(([, value]) => value !== undefined));
  }

  return { body: walk(draft, ""), controls };
}
