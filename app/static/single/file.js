// The quote file panel, which puts one of a file's curves in the editor.

import { QUOTE_SETTINGS } from "../forms/reading.js";
import { fileButton, find } from "../page/dom.js";
import { FilePanel } from "../page/file_panel.js";
import { discountsDraft, valuationDate } from "../page/market.js";
import { curveForm, loadCurve } from "./curve.js";

function draft() {
  const { currency, recovery, on_negative_hazard } = curveForm.elements;
  const own = { currency, recovery, credit: { on_negative_hazard } };
  return { defaults: { valuation_date: valuationDate, discounts: discountsDraft(), ...own } };
}

export const quoteFilePanel = new FilePanel(find("#file"), {
  title: "Quote file",
  noun: "Curve",
  route: "curves/import",
  settings: [...QUOTE_SETTINGS, "as_of"],
  draft,
  itemsOf: ({ curves }) => new Map(curves.map((curve) => [curve.name, curve])),
  load: ({ definition, warnings }) => [...warnings, ...loadCurve(definition)],
});

find("#curve .actions").append(
  ...fileButton("Choose a file", ([file]) => quoteFilePanel.open(file)),
);
