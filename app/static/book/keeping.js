// Keeps the user's files, and how to read them, in the tab, so that reload and Back restore them.
//
// The store holds the whole book as it now stands, or only a mark that there was one. Part of a
// book, or an older one, would give totals that only look right.

import { find } from "../page/dom.js";
import { pack, unpack } from "../page/packing.js";
import { TabStore } from "../page/tab_store.js";
import { yieldsToLink } from "./dating.js";
import { slots } from "./files.js";

/** Well over what browsers store, so that a huge file is not read only to be refused. */
const MOST_BYTES = 10e6;

const AGAIN = "You will need to drop them all again after a reload, or if you leave this page.";
/** Each note's class and words. */
const NOTES = {
  none: ["", ""],
  restored: ["hint", "These are this tab's copies. If a file has changed since, drop it again."],
  full: ["warning", `These files are too large for this tab to keep. ${AGAIN}`],
  unreadable: ["warning", `A file cannot be read, so this tab keeps none of these files. ${AGAIN}`],
  lost: ["warning", "This tab could not keep your files, so none came back. Drop them again."],
};

const store = new TabStore("book-files");
/** What this page last wrote or restored. */
let known = null;
/** Files take time to read, and only the latest change may be written. */
let changes = 0;

function say(note) {
  const [className, textContent] = NOTES[note];
  Object.assign(find("#kept-files"), { className, textContent });
}

function write(record) {
  const outcome = store.write(record && JSON.stringify(record));
  known = store.read();
  return outcome;
}

/** The time tells this mark from that of another page in the tab. */
const markAsLost = () => write({ lostAt: Date.now() });

const packSlot = async ([key, { files, settings }]) => [
  key,
  { files: await Promise.all(files.map(pack)), settings },
];

async function keep() {
  const change = ++changes;
  const filled = Object.entries(slots)
    .map(([key, slot]) => [key, slot.own])
    .filter(([, { files }]) => files.length);
  if (!filled.length) {
    write(null);
    return say("none");
  }
  // At once, since the user may leave before the files have been read.
  if (markAsLost() === "unavailable") return say("none");
  const size = filled.flatMap(([, { files }]) => files).reduce((sum, file) => sum + file.size, 0);
  if (size > MOST_BYTES) return say("full");

  const packed = await Promise.all(filled.map(packSlot)).catch(() => null);
  if (change !== changes) return;
  if (!packed) return say("unreadable");
  const outcome = write({ book: Object.fromEntries(packed) });
  if (outcome !== "done") markAsLost();
  say(outcome === "full" ? "full" : "none");
}

/** By slot, its files and settings. Null unless every one of them can be restored. */
function bookIn(text) {
  try {
    const entries = Object.entries(JSON.parse(text).book);
    if (!entries.every(([key]) => Object.hasOwn(slots, key))) return null;
    const unpackSlot = ([key, own]) => [
      key,
      { files: own.files.map(unpack), settings: { ...own.settings } },
    ];
    return new Map(entries.map(unpackSlot));
  } catch {
    return null;
  }
}

function restore() {
  changes++;
  known = store.read();
  const book = bookIn(known);
  for (const [key, slot] of Object.entries(slots)) {
    const own = book?.get(key) ?? { files: [], settings: {} };
    own.files.forEach(yieldsToLink);
    slot.restore(own);
  }
  if (known === null) say("none");
  else say(book ? "restored" : "lost");
}

/** `onReplaced()` follows any later restoring, which leaves the page's figures stale. */
export function keepFilesInTab(onReplaced) {
  restore();
  for (const { element } of Object.values(slots)) element.addEventListener("input", keep);
  // Back may wake this page as it was left, after a later one in the tab has changed the book.
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted || store.read() === known) return;
    restore();
    onReplaced();
  });
}
