// Ties the panels together and prices what the page opens with.

import { cdsPanel } from "./cds.js";
import { curvePanel } from "./curve.js";
import { readFileAgain } from "./file.js";
import { askForKeyWhenNeeded } from "./key.js";
import { optionsPanel } from "./options.js";

function priceEverything() {
  for (const panel of [curvePanel, cdsPanel, optionsPanel]) panel.refresh();
  readFileAgain();
}

cdsPanel.follow(curvePanel.form);
optionsPanel.follow(curvePanel.form);
askForKeyWhenNeeded(priceEverything);
priceEverything();
