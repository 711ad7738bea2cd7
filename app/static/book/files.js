// The book's files, the made-up example, and where a dropped file goes.

import { QUOTE_SETTINGS, RUN_SETTINGS, TRADE_SETTINGS } from "../forms/reading.js";
import { fill } from "../forms/state.js";
import { fetchFile } from "../page/api.js";
import { button, find } from "../page/dom.js";
import { EXAMPLE_DATE, setValuationDate } from "../page/market.js";
import { yieldsToLink } from "./dating.js";
import { Slot } from "./slot.js";

const EXAMPLE_FILES = {
  trades: "trades.csv",
  quotes: "quotes.csv",
  history: "history.csv",
  surfaces: "volatilities.csv",
  earlierSurfaces: "earlier-volatilities.csv",
};

const CURVE_SETTINGS = ["currency", "recovery", ...QUOTE_SETTINGS];

const bookForm = find("#totals form.terms");
const isExample = () => bookForm.elements.example.value !== "";

/** Real and made-up files are never priced together. */
function leaveExample() {
  if (!isExample()) return;
  for (const slot of Object.values(slots)) slot.showExample(null);
  fill(bookForm, { example: "" });
}

const slotIn = (holder, label, note, fileNames, more) =>
  new Slot(find(holder), { label, note, fileNames, onChoice: leaveExample, ...more });
const slot = (...options) => slotIn("#slots", ...options);

export const slots = {
  trades: slot("Trades", "A row for each trade", /trade|book|position|blotter|portfolio/i, {
    settings: TRADE_SETTINGS,
  }),
  quotes: slot("Quotes", "The day's spreads or prices", /quote|spread|curve|composite/i, {
    settings: CURVE_SETTINGS,
  }),
  history: slot("History", "For profit and value at risk", /hist/i, { settings: CURVE_SETTINGS }),
  surfaces: slot(
    "Volatilities",
    "For options without their own",
    /vol|surface|(?<![a-z])runs?(?![a-z])/i,
    { settings: RUN_SETTINGS },
  ),
  rates: slot(
    "Rates",
    "In place of the market's above",
    /(?<![a-z])(interest)?rates?(?![a-z])|ois|\.(xml|zip)$/i,
    { settings: ["rate_unit"], multiple: true },
  ),
  members: slot("Members", "Indices' names and defaults", /member|constituent/i, {
    multiple: true,
  }),
  earlierSurfaces: slotIn(
    "#earlier-slots",
    "Earlier volatilities",
    "For options priced on a surface",
    /(earlier|previous|yesterday).*(vol|surface)/i,
    { settings: RUN_SETTINGS },
  ),
};

/** The more telling words first: quote_history.csv is a history. */
const BY_NAME = ["earlierSurfaces", "history", "members", "surfaces", "rates", "trades", "quotes"];

/**
 * One file goes where it is dropped. Otherwise its name decides, or it takes the first gap. Of
 * several files for a slot that holds one, such as two days' runs, none is chosen.
 */
export function takeFiles(files, target) {
  leaveExample();
  const under = Object.values(slots).find(({ element }) => element.contains(target));
  if (under && (files.length === 1 || under.multiple)) return under.take(files);
  const named = Map.groupBy(files, ({ name }) =>
    BY_NAME.find((key) => slots[key].fileNames.test(name)),
  );
  const left = named.get(undefined) ?? [];
  const rivals = [];
  for (const key of BY_NAME.filter((each) => named.has(each))) {
    const own = named.get(key);
    if (own.length === 1 || slots[key].multiple) slots[key].take(own);
    else rivals.push(...own);
  }
  for (const empty of [slots.trades, slots.quotes].filter(({ isFilled }) => !isFilled)) {
    if (left.length) empty.take([left.shift()]);
  }
  const names = [...rivals, ...left].map(({ name }) => name).join(", ");
  find("#unplaced").textContent = names && `Not used: ${names}. Drop each on its own line below.`;
}

let exampleFiles;

/** Fills the slots with the example if the link asks for it, and otherwise with the user's files. */
export async function settleSlots(signal) {
  const fetchOne = async ([key, name]) => [key, await fetchFile(`static/examples/${name}`, signal)];
  if (isExample())
    exampleFiles ??= new Map(await Promise.all(Object.entries(EXAMPLE_FILES).map(fetchOne)));
  exampleFiles?.forEach(yieldsToLink);
  for (const [key, each] of Object.entries(slots)) {
    each.showExample(isExample() ? [exampleFiles.get(key) ?? []].flat() : null);
  }
  find("#book-is-made-up").hidden = !isExample();
  find("#kept-files").hidden = isExample();
}

function loadExample() {
  setValuationDate(EXAMPLE_DATE);
  fill(find("#profit form"), { since: "" });
  fill(bookForm, { example: "yes" });
}

bookForm.addEventListener("input", () => (find("#unplaced").textContent = ""));
find("#totals .actions").append(button("Load an example", loadExample));
