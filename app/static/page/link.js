// Keeps what was typed in the URL's fragment, so that reload, Back and a shared link restore it.
//
// The fragment is like view=single&cds.term=5Y&curve.quotes=1Y,par_spread_bp,45;5Y,...: each value
// is a table of texts. Only forms marked data-link are in it, and the key's form is not.

import { restore, textsOf } from "../forms/state.js";
import { copyButton } from "./copy.js";
import { find } from "./dom.js";

const WRITING_PAUSE_MS = 150; // browsers limit how often a page may change its URL

const forms = [...document.querySelectorAll("form[data-link]")];
const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

const encodeCell = (text) => encodeURIComponent(text.toWellFormed()).replaceAll("%2F", "/");
const encodeTable = (rows) => rows.map((row) => row.map(encodeCell).join(",")).join(";");
const decodeTable = (text) => text.split(";").map((row) => row.split(",").map(decodeURIComponent));

/** What the view shows is written in full, so that the link outlives a change of opening values. */
function fragment(view, opening) {
  const parts = forms.flatMap((form) => {
    const texts = textsOf(form);
    if (form.closest(".view")?.hidden && same(texts, opening.get(form))) return [];
    const part = ([name, rows]) => `${form.dataset.link}.${name}=${encodeTable(rows)}`;
    return Object.entries(texts).map(part);
  });
  // The view comes last: mail and chat programs drop a link's closing punctuation.
  return `#${[...parts, `view=${view}`].join("&")}`;
}

/** Returns the view, each form's texts, and whether all of the fragment could be read. */
function parse(hash, opening, viewNames) {
  const texts = new Map(forms.map((form) => [form, { ...opening.get(form) }]));
  let view;
  let isWhole = true;
  for (const part of hash.slice(1).split("&").filter(Boolean)) {
    const [, link, name, value] = /^(\w+)(?:\.(\w+))?=(.*)$/.exec(part) ?? [];
    const own = texts.get(forms.find((form) => form.dataset.link === link));
    try {
      if (link === "view" && viewNames.includes(value)) view = value;
      else if (own && Object.hasOwn(own, name)) own[name] = decodeTable(value);
      else isWhole = false;
    } catch {
      isWhole = false; // a broken percent escape
    }
  }
  const isCutShort = hash.length > 1 && !view;
  return { view: view ?? viewNames[0], texts, isWhole: isWhole && !isCutShort };
}

/** Whether the link gives a value for a name such as cds.term. */
export const linkHolds = (name) => new URLSearchParams(location.hash.slice(1)).has(name);

export function keepStateInLink(views) {
  const opening = new Map(forms.map((form) => [form, textsOf(form)]));
  let timer;
  let isRestoring = false;
  let edited = null;
  let written = null;

  /** Typing on in one box is one step for Back. Anything else is a new step. */
  function write() {
    clearTimeout(timer);
    const hash = fragment(views.current, opening);
    const isSameStep = edited instanceof HTMLInputElement && edited === written;
    if (hash !== location.hash) history[isSameStep ? "replaceState" : "pushState"](null, "", hash);
    written = edited;
  }

  function follow() {
    clearTimeout(timer);
    edited = written = null;
    const { view, texts, isWhole } = parse(location.hash, opening, views.names);
    isRestoring = true;
    const changed = forms.filter((form) => !same(textsOf(form), texts.get(form)));
    const restored = changed.map((form) => restore(form, texts.get(form)));
    isRestoring = false;
    find("#broken-link").hidden = isWhole && restored.every(Boolean);
    views.show(view);
  }

  for (const form of forms) {
    form.addEventListener("input", ({ target }) => {
      if (isRestoring) return;
      edited = target;
      clearTimeout(timer);
      timer = setTimeout(write, WRITING_PAUSE_MS);
    });
  }
  for (const tab of document.querySelectorAll("[data-view]")) {
    tab.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      if (edited) write();
      edited = null;
      views.show(tab.dataset.view);
      write();
    });
  }
  find("#share").append(
    copyButton("Copy link", () => {
      write();
      return location.href;
    }),
  );
  addEventListener("popstate", follow);
  follow();
}
