// The quote file panel: reads a dropped or chosen file, and puts one of its curves in the editor.

import { loadCurve, marketDraft } from "./curve.js";
import { find, html, showFigures, showTable } from "./dom.js";
import { Panel } from "./panel.js";
import { Derived } from "./request.js";

const MOST_ERRORS_SHOWN = 50;
const READ_AS = {
  layout: "Layout",
  sheet: "Sheet",
  spread_type: "Spreads",
  spread_unit: "Spread unit",
  date_order: "Dates",
  decimal_mark: "Decimal mark",
};

const form = find("#file form.terms");
const picker = find("#picker");
const choice = find("#file-curves");
let file;
let curves = [];

function draft() {
  // Without a currency, the service takes the rates to be for the file's own, and says so.
  const { currency, ...settings } = Object.fromEntries(
    [...form.querySelectorAll("[data-optional]")].map((control) => [control.name, control]),
  );
  const defaults = { ...marketDraft(), currency };
  return { file: new Derived(file, null), defaults, ...settings };
}

function encode({ defaults, ...fields }) {
  const data = new FormData();
  for (const [name, value] of Object.entries(fields)) data.append(name, value);
  data.append("defaults", JSON.stringify(defaults));
  return data;
}

function showErrors(errors) {
  const holder = find("#file-errors");
  const rows = errors.slice(0, MOST_ERRORS_SHOWN).map((each) => [each.row, each.column, each.detail]);
  if (errors.length > rows.length) rows.push(["…", "", `And ${errors.length - rows.length} more.`]);
  holder.hidden = !rows.length;
  showTable(holder, "Rows that did not load", ["Row", "Column", "Why it did not load"], rows);
}

function loadChosen() {
  const { definition, warnings } = curves[choice.selectedIndex];
  find("#file-curve-notes").replaceChildren(
    ...warnings.map(({ detail }) => html("p", { class: "warning" }, detail)),
  );
  loadCurve(definition);
}

function show(answer) {
  const chosen = choice.value;
  ({ curves } = answer);
  choice.replaceChildren(...curves.map(({ name }) => new Option(name, name, false, name === chosen)));
  find("#file-choice").hidden = !curves.length;
  if (curves.length) loadChosen();

  const known = Object.entries(READ_AS).filter(([name]) => answer.read_as[name]);
  showFigures(find("#read-as"), [
    ["Curves", curves.length],
    ...known.map(([name, label]) => [label, answer.read_as[name].replaceAll("_", " ")]),
  ]);
  showErrors(answer.errors);
  return { warnings: answer.warnings, state: answer.errors.length ? "partial" : "current" };
}

const filePanel = new Panel(find("#file"), {
  route: "curves/import",
  draft,
  encode,
  show,
  status: { pending: "Reading…", current: "Read", partial: "Read with errors", failed: "Not read" },
});

export function readFileAgain() {
  if (file) filePanel.refresh();
}

function open(chosen) {
  if (!chosen) return;
  file = chosen;
  form.reset(); // a unit that was right for the last file may be wrong for this one
  find("#file-name").textContent = file.name;
  filePanel.section.hidden = false;
  find("#file-title").focus();
  filePanel.refresh();
}

choice.addEventListener("input", loadChosen);
form.addEventListener("submit", readFileAgain);
find("#pick").addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  open(picker.files[0]);
  picker.value = ""; // so that the same file can be chosen again once it is corrected
});

// The whole page is the target: a near miss would make the browser leave it for the file.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") open(event.dataTransfer.files[0]);
  });
}
