// A dealer's run that is dropped, chosen or pasted with its headings, which the service reads.

import { RUN_SETTINGS } from "../forms/reading.js";
import { Derived } from "../forms/request.js";
import { cellsOf } from "../forms/sheet.js";
import { fill } from "../forms/state.js";
import { fileButton, find } from "../page/dom.js";
import { FilePanel } from "../page/file_panel.js";
import { loadRun, run } from "./run.js";
import { indexForm, lookUp, strikeField, usualForward } from "./surface.js";

const STRIKE_TYPES = { spread_bp: "spread", price: "price", upfront_pct: "upfront" };
const HEADING = /strike|expir|\b(k|stk)\b/i;

function load(surface) {
  const { strikeIn, forwardIn, warnings } = loadRun(surface);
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
  itemsOf: ({ surfaces }) => new Map(Object.entries(surfaces)),
  load,
});

/** What its headings leave open is read in the table's own units. */
export const openRun = (file) =>
  runFilePanel.open(file, { spread_unit: "bp", premium_unit: "cents" });

/** A run from a message is lined up with spaces, under a title. The service reads it with tabs. */
function withTabs(text) {
  const lines = text.split(/\r?\n/);
  const body = lines
    .slice(
      Math.max(
        0,
        lines.findIndex((line) => HEADING.test(line)),
      ),
    )
    .join("\n");
  return /[\t,;|]/.test(body)
    ? text
    : cellsOf(body)
        .map((cells) => cells.join("\t"))
        .join("\n");
}

function paste(event) {
  event.preventDefault();
  openRun(new File([withTabs(event.clipboardData.getData("text"))], "pasted.txt"));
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
