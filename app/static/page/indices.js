// What the service's catalogue says of an index, in any of its spellings.

import { Derived, InputError } from "../forms/request.js";
import { today, valuationDate } from "./market.js";

/** `control` answers for the name. */
export function getSeries(call, name, control = null) {
  // A slash would end the route's path.
  const route = `indices/${encodeURIComponent(name.replaceAll("/", " ").trim())}?date=${today()}`;
  return call.get(route, { name: new Derived(name, control), date: valuationDate });
}

/** For a name from a file. Null if it is no index. */
export async function seriesNamed(call, name) {
  if (!/\w/.test(name)) return null; // dots alone would climb the route's path
  const series = await getSeries(call, name).catch((error) => {
    if (error instanceof InputError) return null;
    throw error;
  });
  call.forgetLatest();
  return series;
}
