// Which quote files may still set the valuation date.

import { linkHolds } from "../page/link.js";

const dated = new WeakSet();
const yielding = new WeakSet();

/** For a file that the user has not just chosen: one that was restored, or the example's. */
export const yieldsToLink = (file) => yielding.add(file);

/** A file sets the date once. After that it is the user's to change. */
export const markAsDated = (file) => dated.add(file);

export function maySetDate(file) {
  if (yielding.has(file) && linkHolds("market.valuation_date")) markAsDated(file);
  return !dated.has(file);
}
