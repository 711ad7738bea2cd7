// The single name's view: a curve, a CDS on it, and a ladder of options.

import { cdsPanel } from "./cds.js";
import { curvePanel } from "./curve.js";
import { quoteFilePanel } from "./file.js";
import { optionsPanel } from "./options.js";

export const singleView = {
  panels: [quoteFilePanel, curvePanel, cdsPanel, optionsPanel],
  takeFiles: ([file]) => quoteFilePanel.open(file),
};
