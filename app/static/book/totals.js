// The book panel: reads the files, prices every trade with its risk, and hands the book on.

import { errorTable } from "../forms/reading.js";
import { rephrased } from "../forms/wording.js";
import { find, heading } from "../page/dom.js";
import { marketForm } from "../page/market.js";
import { Panel } from "../page/panel.js";
import { settleSlots, slots } from "./files.js";
import { BAD_ROW_HEADINGS, marketDraft, readCurves, readSurfaces, takeDateFrom } from "./market.js";
import { showRisk, showTotals, showTrades, tradeCurrencies } from "./tables.js";
import { named } from "./warnings.js";

/** The trade file goes with each request, so that its bad rows are counted in every answer. */
export const withTrades = (request) => ({ request, ...slots.trades.draft("trades", "trades.") });

/** The book's results are one for each row of the file, whether or not it loaded. */
function byRow(imported, results) {
  const rows = [
    ...imported.rows.map((row, i) => ({ row, trade: imported.trades[i] })),
    ...imported.errors.map(({ row, column, detail }) => ({ row, column, detail })),
  ];
  return rows.sort((a, b) => a.row - b.row).map((each, i) => ({ ...each, ...results[i] }));
}

function showFailures(lines, quotes, surfaces) {
  const why = ({ detail, error }) => rephrased(detail ?? error.detail);
  const line = (each) => [slots.trades.label, each.row, each.column, `${each.id}: ${why(each)}`];
  const rows = [
    ...quotes.badRows,
    ...surfaces.badRows,
    ...lines.filter(({ error }) => error).map(line),
  ];
  const failures = errorTable("Failed rows", BAD_ROW_HEADINGS, rows);
  find("#failed-rows").replaceChildren(
    ...(failures ? [heading("Failed rows", "in no total"), failures] : []),
  );
  return rows.length > 0;
}

async function run(call) {
  await settleSlots(call.signal);
  const quoteSlot = slots.quotes.isFilled ? slots.quotes : slots.history;
  const missing = [!slots.trades.isFilled && "trades", !quoteSlot.isFilled && "quotes"].filter(
    Boolean,
  );
  if (missing.length) {
    const hint = `Drop your ${missing.join(" and ")} on the page, as CSV or Excel, or load the example. A link does not carry your files.`;
    return { state: "idle", hint };
  }
  await takeDateFrom(call, quoteSlot);
  const imported = await call.post("portfolio/import", slots.trades.draft("file"));
  const quotes = await readCurves(call, quoteSlot);
  const surfaces = await readSurfaces(call, slots.surfaces);
  const market = { ...quotes, surfaces: surfaces.surfaces };
  const answer = await call.post(
    "portfolio/price",
    withTrades({ ...marketDraft(market), risk: true }),
  );

  const lines = byRow(imported, answer.results);
  const priced = lines.filter(({ result }) => result);
  const currencies = await tradeCurrencies(call, priced, answer.risk_by_curve);
  showTotals(answer.totals);
  showRisk(answer.risk_by_curve);
  showTrades(priced, currencies);
  const hasFailures = showFailures(lines, quotes, surfaces);
  const ofTrades = named(lines.map(({ id, result }) => [id, result?.warnings ?? []]));
  return {
    state: hasFailures ? "partial" : "current",
    warnings: [...answer.warnings, ...quotes.warnings, ...surfaces.warnings, ...ofTrades],
    // Even with nothing priced: an option that has just expired has a profit.
    value: Object.keys(market.curves).length ? market : undefined,
  };
}

export const totalsPanel = new Panel(find("#totals"), {
  follows: [marketForm],
  run,
  download: "book.csv",
});
