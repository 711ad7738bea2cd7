// The book's view: totals and risk from files, then its profit and its value at risk.

import { takeFiles } from "./files.js";
import { profitPanel } from "./profit.js";
import { totalsPanel } from "./totals.js";
import { varPanel } from "./var.js";

export const bookView = { panels: [totalsPanel, profitPanel, varPanel], takeFiles };
