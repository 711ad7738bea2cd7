// The index options' view: an index and a dealer's run, its smile, and a grid priced on it.

import { fill } from "../forms/state.js";
import { button, find } from "../page/dom.js";
import { EXAMPLE_DATE, setValuationDate } from "../page/market.js";
import { EXAMPLES } from "./examples.js";
import { gridPanel } from "./grid.js";
import { run } from "./run.js";
import { isNamedRun, openRun, runFilePanel } from "./run_file.js";
import { indexForm, NO_TERMS, surfacePanel } from "./surface.js";

const AS_TRADED = { ...NO_TERMS, strike_in: "", forward_in: "" };

function load({ name, level, rows }) {
  run.setTexts(rows);
  fill(indexForm, { ...AS_TRADED, name, level, volatility_of: "spread" });
}

function show(example) {
  runFilePanel.close();
  setValuationDate(EXAMPLE_DATE);
  fill(gridPanel.form, { expiries: "", strikes: "" });
  load(example);
}

const isShown = ({ rows }) => String(run.texts) === String(rows);

// A run that names no index stays, since the index may be typed after it.
indexForm.elements.name.addEventListener("input", ({ isTrusted }) => {
  if (!isTrusted) return;
  if (EXAMPLES.some(isShown) || isNamedRun()) run.set([{}]);
  fill(indexForm, NO_TERMS);
});
indexForm.addEventListener(
  "input",
  () => (find("#run-is-made-up").hidden = !EXAMPLES.some(isShown)),
);

find("#surface .actions").prepend(
  ...EXAMPLES.map((each) => button(`${each.name} example`, () => show(each))),
);
load(EXAMPLES[0]);

export const indexView = {
  panels: [runFilePanel, surfacePanel, gridPanel],
  takeFiles: ([file]) => openRun(file),
};
