// Dates that the page suggests. The service reads and judges every one that is sent.

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const [SUNDAY, SATURDAY] = [0, 6];

const iso = (day) => day.toISOString().slice(0, 10);

export const isIsoDate = (text) => /^\d{4}-\d\d-\d\d$/.test(text) && !isNaN(Date.parse(text));

/** A day late in the month may spill into the next. */
export function monthsAfter(date, months, dayOfMonth) {
  const day = new Date(date);
  day.setUTCMonth(day.getUTCMonth() + months, dayOfMonth ?? day.getUTCDate());
  return iso(day);
}

/** As an option's expiry is written: Mar27. */
const monthOf = (date) => `${MONTHS[date.slice(5, 7) - 1]}${date.slice(2, 4)}`;

export const expiryAfter = (date, months) => monthOf(monthsAfter(date, months, 1));

/** Whether an expiry as it was typed, such as Mar27, March 2027 or 2027-03, may be that date. */
export function mayMean(expiry, date) {
  const short = expiry.replace(/^([a-z]{3}).*(\d\d)$/i, "$1$2");
  return date.startsWith(expiry) || short.toLowerCase() === monthOf(date).toLowerCase();
}

export function weekdayBefore(date) {
  const day = new Date(date);
  do day.setUTCDate(day.getUTCDate() - 1);
  while ([SATURDAY, SUNDAY].includes(day.getUTCDay()));
  return iso(day);
}
