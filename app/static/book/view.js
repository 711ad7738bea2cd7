// The book's view: totals and risk from files, then its profit and its value at risk.

import { takeFiles } from "./files.js";
import { keepFilesInTab } from "./keeping.js";
import { profitPanel } from "./profit.js";
import { totalsPanel } from "./totals.js";
import { varPanel } from "./var.js";

keepFilesInTab(() => totalsPanel.refresh());

export const bookView = { panels: [totalsPanel, profitPanel, varPanel], takeFiles };
