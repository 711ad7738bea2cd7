// A dealer's run that is dropped, chosen or pasted with its headings, which the service reads.

import { RUN_SETTINGS } from "../forms/reading.js";
import { Derived } from "../forms/request.js";
import { cellsOf } from "../forms/sheet.js";
import { fill } from "../forms/state.js";
import { fileButton, find } from "../page/dom.js";
import { FilePanel } from "../page/file_panel.js";
import { seriesNamed } from "../page/indices.js";
import { loadRun, run } from "./run.js";
import { indexForm, isTheIndex, lookUp, NO_TERMS, strikeField, usualForward } from "./surface.js";

const STRIKE_TYPES = { spread_bp: "spread", price: "price", upfront_pct: "upfront" };
const HEADING = /strike|expir|\b(k|stk)\b/i;
const INDEX_IN_TITLE = /^[a-z][a-z. ]*\d+/i; // as in "CDX HY 47 options, ref 107"
const UNNAMED = "surface";

let namedRun;

/** Whether the table holds a run that named its index, as it was loaded. */
export const isNamedRun = () => String(run.texts) === namedRun;

async function itemsOf({ surfaces }, call) {
  const items = new Map();
  for (const [name, surface] of Object.entries(surfaces))
    items.set(name, { name, surface, series: name !== UNNAMED && (await seriesNamed(call, name)) });
  return items;
}

function load({ name, surface, series }) {
  if (series && !isTheIndex(series)) {
    fill(indexForm, { ...NO_TERMS, name, strike_in: "" });
    runFilePanel.refresh(); // its strikes were read as the other index's
    return [];
  }
  const { strikeIn, forwardIn, warnings } = loadRun(surface);
  namedRun = series && String(run.texts);
  if (!series && name !== UNNAMED)
    warnings.push({ detail: `The run's name, '${name}', is no known index. Check “Index” below.` });
  // What is usual is left so, in case the index is typed after its run.
  fill(indexForm, {
    strike_in: strikeIn === strikeField() ? indexForm.elements.strike_in.value : strikeIn,
    forward_in: forwardIn && forwardIn !== usualForward(strikeIn) ? forwardIn : "",
    volatility_of: surface.volatility_of,
  });
  return warnings;
}

/** Strikes that the file does not describe are the index's usual ones. */
async function draft(call, { strike_type }) {
  await lookUp(call);
  return {
    strike_type: new Derived(strike_type.value || STRIKE_TYPES[strikeField()], strike_type),
  };
}

export const runFilePanel = new FilePanel(find("#run-file"), {
  title: "Run",
  noun: "Surface",
  route: "volatility/import",
  settings: RUN_SETTINGS,
  draft,
  itemsOf,
  load,
});

/** What its headings leave open is read in the table's own units. */
export const openRun = (file, name) =>
  runFilePanel.open(file, { spread_unit: "bp", premium_unit: "cents", name });

/** A run from a message is lined up with spaces. The service reads it with tabs. */
function withTabs(text, body) {
  return /[\t,;|]/.test(body)
    ? text
    : cellsOf(body)
        .map((cells) => cells.join("\t"))
        .join("\n");
}

function paste(event) {
  event.preventDefault();
  const text = event.clipboardData.getData("text");
  const lines = text.split(/\r?\n/);
  const headingsAt = lines.findIndex((line) => HEADING.test(line));
  const title = lines.splice(0, headingsAt).join("\n");
  const file = new File([withTabs(text, lines.join("\n"))], "pasted.txt");
  openRun(file, INDEX_IN_TITLE.exec(title.trim())?.[0]);
}

const pasteBox = find("#run-paste");
pasteBox.addEventListener("paste", paste);
pasteBox.addEventListener("beforeinput", (event) => event.preventDefault());
// Before the table's own listener, which takes a block without headings.
run.list.addEventListener(
  "paste",
  (event) => HEADING.test(event.clipboardData.getData("text")) && paste(event),
  true,
);
find("#surface .actions").append(...fileButton("Choose a file", ([file]) => openRun(file)));
